import { loadCertificates } from '../certificates/load';
import type { CheckContext } from '../checks/context';
import { listOf } from '../json';
import type { Proof } from '../signatures/proof';
import type { CheckProof } from '../signers/check-proof';
import { checkCritical } from '../signers/jws-proof';
import { says } from '../words';
import type { OpenedCredential, OpenedOther } from './opened';

type Signed = OpenedCredential | OpenedOther;

/**
 * The subject of the certificate becomes the issuer (SD-JWT VC, 2.5). Whoever holds a certificate can write any name
 * in the token, so no policy may take that name for the signer's.
 */
export async function byCertificate(context: CheckContext, opened: Signed, proof: Proof): Promise<Signed> {
  const { checkCertifiedProof, readChain } = await loadCertificates();
  const certificates = listOf(proof.header?.x5c);
  const issuer = readChain(context, certificates)?.[0].subject;
  const stated = opened.kind === 'credential' ? opened.credential.issuer : opened.signer;
  if (stated !== undefined && stated !== issuer) {
    const message = says`The token calls its issuer ${{ found: stated }}. Only the subject of its certificate counts.`;
    opened.read.warn('ISSUER_UNPROVEN', message, 'header.x5c');
  }
  const checkProof: CheckProof = async (checking) => {
    const types = opened.kind === 'credential' ? opened.credential.types : [];
    const { findings, key } = await checkCertifiedProof(checking, proof, { types });
    return { findings: findings.adopt(checkCritical(proof.header)), key };
  };
  return opened.kind === 'credential'
    ? { ...opened, checkProof, credential: { ...opened.credential, issuer, certificates } }
    : { ...opened, checkProof, signer: issuer };
}
