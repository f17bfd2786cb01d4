import { thumbprintOf } from '@trust/keys/jwk';
import type { PublicJwk } from '@trust/records';

/** The first 160 bits of a hash, in groups that can be read aloud. */
export function formatFingerprint(hash: Uint8Array): string {
  return Buffer.from(hash.subarray(0, 20))
    .toString('hex')
    .toUpperCase()
    .replace(/(.{4})(?!$)/g, '$1 ');
}

export function fingerprintOf(jwk: PublicJwk): string {
  return formatFingerprint(Buffer.from(thumbprintOf(jwk), 'base64url'));
}
