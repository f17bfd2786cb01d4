import { p256 } from '@noble/curves/nist.js';
import type { ListedKey } from '../did/document';
import { isObject } from '../json';
import { pointOf } from '../keys/jwk';
import { ALGORITHMS, keyTypeOf } from '../keys/public-key';
import type { Secp256k1 } from '../keys/secp256k1';
import type { DidDocument, PublicJwk } from '../records';
import { signerKeysOf } from '../signatures/signer-keys';

/** Far cheaper than importing the key, which would double the time of an audit. */
function isOnCommonCurve(jwk: PublicJwk | undefined, secp256k1: Secp256k1): boolean {
  try {
    const point = jwk?.kty === 'EC' ? pointOf(jwk) : undefined;
    if (point?.length !== 65) return false;
    if (jwk?.crv === 'secp256k1') return secp256k1.isOnCurve(point);
    if (jwk?.crv !== 'P-256') return false;
    const [x, y] = [1, 33].map((start) => BigInt(`0x${point.toString('hex', start, start + 32)}`)) as [bigint, bigint];
    p256.Point.fromAffine({ x, y }).assertValidity();
    return true;
  } catch {
    return false;
  }
}

/** True for nearly every document. For the others, `hasSigningKey` decides. */
export function hasCommonSigningKey(document: DidDocument, keys: ListedKey[], secp256k1: Secp256k1): boolean {
  const prefix = `${document.id}#`;
  return keys.some(
    ({ id, method, relationships }) =>
      relationships.includes('assertionMethod') &&
      id.startsWith(prefix) &&
      isOnCommonCurve(method.publicKeyJwk, secp256k1),
  );
}

/** Whether a credential that this DID signs could be verified. */
export async function hasSigningKey(document: DidDocument): Promise<boolean> {
  for (const key of signerKeysOf(document).filter(({ relationships }) => relationships.includes('assertionMethod'))) {
    const { jwk } = await key.load();
    if (jwk && [...ALGORITHMS.values()].some(({ keyType }) => keyType === keyTypeOf(jwk))) return true;
  }
  return false;
}

/** Each key's id, by a text that is equal for keys that one holder could sign with. */
export function keyIdentities(keys: ListedKey[]): Map<string, string> {
  const identities = new Map<string, string>();
  for (const { id, method } of keys) {
    const jwk = isObject(method.publicKeyJwk) ? method.publicKeyJwk : undefined;
    const material = jwk?.x ?? jwk?.n ?? method.publicKeyMultibase ?? method.publicKeyBase58;
    if (typeof material === 'string') identities.set(material.replace(/=+$/, '').slice(0, 128), id);
  }
  return identities;
}
