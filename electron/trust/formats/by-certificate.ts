import { checkCertifiedProof, signerNameOf } from '../certificates/certified-signer';
import type { CheckProof, Proof } from '../signers/check-proof';
import { checkCritical } from '../signers/jws-proof';
import { listOf } from '../json';
import { quoted } from '../verify/findings';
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
  const checkProof: CheckProof = (inquiry) => {
    checkCritical(inquiry, proof.header);
    return checkCertifiedProof(inquiry, proof, { types: opened.kind === 'credential' ? opened.credential.types : [] });
  };
  return opened.kind === 'credential'
    ? { ...opened, checkProof, credential: { ...opened.credential, issuer, certificates } }
    : { ...opened, checkProof, signer: issuer };
}
