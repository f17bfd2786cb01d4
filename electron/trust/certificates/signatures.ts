import { constants, verify } from 'node:crypto';
import type { BitString } from 'asn1js';
import { RSASSAPSSParams, type AlgorithmIdentifier } from 'pkijs';
import { keyOf, type Certificate } from './certificate';

export const HASHES = new Map([
  ['2.16.840.1.101.3.4.2.1', 'sha256'],
  ['2.16.840.1.101.3.4.2.2', 'sha384'],
  ['2.16.840.1.101.3.4.2.3', 'sha512'],
]);

const RSA_PSS = '1.2.840.113549.1.1.10';
// RSA, ECDSA, and the Edwards curves, which name no hash. SHA-1 and MD5 are left out.
const SIGNATURE_HASHES = new Map([
  ['1.2.840.113549.1.1.11', 'sha256'],
  ['1.2.840.113549.1.1.12', 'sha384'],
  ['1.2.840.113549.1.1.13', 'sha512'],
  ['1.2.840.10045.4.3.2', 'sha256'],
  ['1.2.840.10045.4.3.3', 'sha384'],
  ['1.2.840.10045.4.3.4', 'sha512'],
  ['1.3.101.112', null],
  ['1.3.101.113', null],
]);

/**
 * Whether the signer's key signed a certificate, a CRL or an OCSP answer. Undefined if that cannot be told: the hash
 * is weak, or this runtime lacks the kind of key. Web Crypto, which the library would use, has no brainpool curves.
 */
export function hasSigned(
  signer: Certificate,
  data: Uint8Array,
  { algorithmId, algorithmParams }: AlgorithmIdentifier,
  signature: BitString,
): boolean | undefined {
  const key = keyOf(signer);
  const isPss = algorithmId === RSA_PSS;
  try {
    const hash = isPss
      ? HASHES.get(new RSASSAPSSParams({ schema: algorithmParams }).hashAlgorithm.algorithmId)
      : SIGNATURE_HASHES.get(algorithmId);
    if (!key || hash === undefined) return undefined;
    const options = isPss ? { key, padding: constants.RSA_PKCS1_PSS_PADDING } : key;
    return verify(hash, data, options, signature.valueBlock.valueHexView);
  } catch {
    // The algorithm does not fit the key, or its parameters are broken.
    return false;
  }
}

export function hasCertified(issuer: Certificate, { structure }: Certificate): boolean | undefined {
  if (!structure.issuer.isEqual(issuer.structure.subject)) return false;
  return hasSigned(issuer, structure.tbsView, structure.signatureAlgorithm, structure.signatureValue);
}
