import { Buffer } from 'node:buffer';
import type { PublicJwk } from '../../records';

// RFC 9053, 7.1, and the brainpool curves of ISO 18013-5.
const CURVES = new Map<unknown, string>([
  [1, 'P-256'],
  [2, 'P-384'],
  [3, 'P-521'],
  [4, 'X25519'],
  [6, 'Ed25519'],
  [8, 'secp256k1'],
  [256, 'brainpoolP256r1'],
  [258, 'brainpoolP384r1'],
  [259, 'brainpoolP512r1'],
]);
const LABELS = { kty: 1, crv: -1, x: -2, y: -3 };
const KEY_TYPES = { OKP: 1, EC: 2 };

/** Undefined for a COSE_Key of a kind that is not supported. */
export function jwkOfCoseKey(key: Map<unknown, unknown>): PublicJwk | undefined {
  const crv = CURVES.get(key.get(LABELS.crv));
  const [x, y] = [LABELS.x, LABELS.y]
    .map((label) => key.get(label))
    .map((value) => (value instanceof Uint8Array ? Buffer.from(value).toString('base64url') : undefined));
  if (!crv || !x) return undefined;
  if (key.get(LABELS.kty) === KEY_TYPES.OKP) return { crv, kty: 'OKP', x };
  return key.get(LABELS.kty) === KEY_TYPES.EC && y ? { crv, kty: 'EC', x, y } : undefined;
}
