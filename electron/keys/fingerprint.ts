import { createHash } from 'node:crypto';
import type { PublicKeyJwk } from '@shared/identity';

export function thumbprintOf({ crv, kty, x, y }: PublicKeyJwk): string {
  return createHash('sha256').update(JSON.stringify({ crv, kty, x, y })).digest('base64url');
}

/** The first 160 bits of a hash, in groups that can be read aloud. */
export function formatFingerprint(hash: Uint8Array): string {
  return Buffer.from(hash.subarray(0, 20))
    .toString('hex')
    .toUpperCase()
    .replace(/(.{4})(?!$)/g, '$1 ');
}

export function fingerprintOf(jwk: PublicKeyJwk): string {
  return formatFingerprint(Buffer.from(thumbprintOf(jwk), 'base64url'));
}
