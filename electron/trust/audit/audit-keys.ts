import { p256 } from '@noble/curves/nist.js';
import { secp256k1 } from '@noble/curves/secp256k1.js';
import type { ListedKey } from '../did/document';
import { isObject } from '../json';
import { pointOf } from '../keys/jwk';
import { ALGORITHMS, keyTypeOf } from '../keys/public-key';
import type { DidDocument, PublicJwk } from '../records';
import { signerKeysOf } from '../signers/signer-keys';

const CURVES = new Map([
  ['P-256', p256],
  ['secp256k1', secp256k1],
]);

/** Far cheaper than importing the key, which would double the time of an audit. */
function isOnCommonCurve(jwk: PublicJwk | undefined): boolean {
  try {
    const curve = jwk?.kty === 'EC' ? CURVES.get(keyTypeOf(jwk)) : undefined;
    const point = jwk && pointOf(jwk);
    if (!curve || point?.length !== 65) return false;
    const [x, y] = [1, 33].map((start) => BigInt(`0x${point.toString('hex', start, start + 32)}`)) as [bigint, bigint];
    curve.Point.fromAffine({ x, y }).assertValidity();
    return true;
  } catch {
    return false;
  }
}

/** Whether a credential that this DID signs could be verified. */
export async function hasSigningKey(document: DidDocument, keys: ListedKey[]): Promise<boolean> {
  const prefix = `${document.id}#`;
  const own = keys.filter(
    ({ id, relationships }) => relationships.includes('assertionMethod') && id.startsWith(prefix),
  );
  if (own.some(({ method }) => isOnCommonCurve(method.publicKeyJwk))) return true;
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
