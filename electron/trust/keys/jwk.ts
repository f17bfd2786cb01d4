import { Buffer } from 'node:buffer';
import { createHash } from 'node:crypto';
import { TrustdeskError } from '@shared/errors/index';
import { isObject } from '../json';
import type { PublicJwk } from '../records';
import { says, WordedError } from '../words';

// RFC 7638, 3.2, in sorted order.
const REQUIRED_MEMBERS = new Map([
  ['EC', ['crv', 'kty', 'x', 'y']],
  ['OKP', ['crv', 'kty', 'x']],
  ['RSA', ['e', 'kty', 'n']],
]);

/** The required public members, sorted. A private JWK comes out without its secrets. */
export function publicJwkOf(jwk: unknown): PublicJwk {
  const members = isObject(jwk) && typeof jwk.kty === 'string' && REQUIRED_MEMBERS.get(jwk.kty);
  if (!members) throw new TrustdeskError('KEY_UNSUITABLE', 'The key is not an EC, OKP or RSA key.');
  const result: Record<string, string> = {};
  for (const name of members) {
    const value = jwk[name];
    if (typeof value !== 'string') throw new WordedError('KEY_UNSUITABLE', says`The key has no "${{ name }}".`);
    result[name] = value;
  }
  return result as unknown as PublicJwk;
}

export function canonicalJwk(jwk: PublicJwk): string {
  return JSON.stringify(publicJwkOf(jwk));
}

/** RFC 7638, with SHA-256, in base64url. */
export function thumbprintOf(jwk: PublicJwk): string {
  return createHash('sha256').update(canonicalJwk(jwk)).digest('base64url');
}

/** `04 ‖ x ‖ y` */
export function pointOf({ x = '', y = '' }: PublicJwk): Buffer {
  const point = Buffer.allocUnsafe(1 + x.length + y.length);
  point[0] = 4;
  const middle = 1 + point.write(x, 1, 'base64url');
  return point.subarray(0, middle + point.write(y, middle, 'base64url'));
}

/** From `04 ‖ x ‖ y`. */
export function jwkOfPoint(crv: string, point: Uint8Array): PublicJwk {
  const bytes = Buffer.from(point);
  const middle = (bytes.length + 1) / 2;
  return { crv, kty: 'EC', x: bytes.toString('base64url', 1, middle), y: bytes.toString('base64url', middle) };
}
