import { perObject } from '../cache';
import { listOf } from '../json';
import { LIMITS } from '../limits';
import type { PublicJwk } from '../records';
import { quoted } from '../verify/findings';
import type { Inquiry } from '../verify/inquiry';
import { jwkOfCertificate, pathFault, readCertificate, readPem, signerFault, type Certificate } from './certificates';
import { checkForm, refuseSignature, type Proof } from './check-proof';
import { signerKey, SIGNING } from './signer-keys';
import { tryKeys } from './try-keys';

const FIELD = 'header.x5c';

const keyOf = perObject((certificate: Certificate) => {
  const jwk = jwkOfCertificate(certificate);
  return jwk ? signerKey(undefined, SIGNING, () => jwk) : null;
});

/** The subject of the first certificate, who is the signer. */
export function signerNameOf(x5c: unknown): string | undefined {
  return readCertificate(listOf(x5c)[0])?.subject;
}

/**
 * For a signer that is known by the certificate in its header. Records `signature`, whether that certificate's key
 * signed, and `key`, whether anyone here vouches for the certificate. Gives the key when both pass.
 */
export async function checkCertifiedProof(inquiry: Inquiry, proof: Proof): Promise<PublicJwk | undefined> {
  const isCheckable = checkForm(inquiry, proof);
  const stated = listOf(proof.header?.x5c);
  const chain = stated
    .slice(0, LIMITS.certificates)
    .map(readCertificate)
    .filter((certificate) => certificate !== undefined);
  const [leaf] = chain;
  if (!leaf || chain.length < stated.length) {
    const message = `The header's certificates cannot be read, or are more than ${LIMITS.certificates}.`;
    inquiry.fail('key', 'CERTIFICATE_INVALID', message, FIELD);
    if (isCheckable)
      inquiry.unknown(
        'signature',
        'CERTIFICATE_INVALID',
        "The signature could not be checked without the signer's key.",
      );
    return undefined;
  }
  if (!isCheckable) return undefined;

  const key = keyOf(leaf);
  const attempt = key && (await tryKeys(proof, [key], 'assertionMethod'));
  if (!attempt || attempt.outcome === 'unsupported') {
    return void inquiry.unknown(
      'signature',
      'ALGORITHM_UNSUPPORTED',
      "The certificate's kind of key is not supported.",
      FIELD,
    );
  }
  if (attempt.outcome !== 'signed') return void refuseSignature(inquiry, attempt);
  inquiry.pass('signature', `The ${proof.alg} signature was made by the key of the signer's certificate.`);

  const { time, policy } = inquiry.of;
  const anchors = (policy.trustAnchors ?? []).flatMap(readPem).filter((anchor) => anchor !== undefined);
  const ownFault = signerFault(leaf, time);
  if (!ownFault && anchors.length === 0) {
    const message = `The token is well signed by ${quoted(leaf.subject)}, whom nobody here vouches for.`;
    return void inquiry.unknown('key', 'CERTIFICATE_UNTRUSTED', message, FIELD);
  }
  const fault = ownFault ?? pathFault(chain, anchors, time);
  if (fault) return void inquiry.checks.push({ id: 'key', ...fault, field: FIELD });
  inquiry.pass('key', "The signer's certificate leads to a trust anchor.");
  return attempt.jwk;
}
