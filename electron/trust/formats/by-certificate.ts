import { checkCertifiedProof, signerNameOf } from '../certificates/certified-signer';
import { quoted } from '../checks/findings';
import { listOf } from '../json';
import type { Proof } from '../signatures/proof';
import type { CheckProof } from '../signers/check-proof';
import { checkCritical } from '../signers/jws-proof';
import type { OpenedCredential, OpenedOther } from './opened';

/**
 * The subject of the certificate becomes the issuer (SD-JWT VC, 2.5). Whoever holds a certificate can write any name
 * in the token, so no policy may take that name for the signer's.
 */
export function byCertificate<Signed extends OpenedCredential | OpenedOther>(opened: Signed, proof: Proof): Signed {
  const certificates = listOf(proof.header?.x5c);
  const issuer = signerNameOf(certificates);
  const stated = opened.kind === 'credential' ? opened.credential.issuer : opened.signer;
  if (stated !== undefined) {
    const message = `The token calls its issuer ${quoted(stated)}. Only the subject of its certificate counts.`;
    opened.read.warn('ISSUER_UNPROVEN', message, 'header.x5c');
  }
  const checkProof: CheckProof = async (context) => {
    const types = opened.kind === 'credential' ? opened.credential.types : [];
    const { findings, key } = await checkCertifiedProof(context, proof, { types });
    return { findings: findings.adopt(checkCritical(proof.header)), key };
  };
  return opened.kind === 'credential'
    ? { ...opened, checkProof, credential: { ...opened.credential, issuer, certificates } }
    : { ...opened, checkProof, signer: issuer };
}
