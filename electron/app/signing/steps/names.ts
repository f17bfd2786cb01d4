import { fingerprintOf } from '@keys/fingerprint';
import type { KeyRole } from '@shared/identity';
import type { PublicJwk } from '@trust/records';

/** How the reader of a title knows organisations and keys. */
export interface Names {
  who(did: string): string;
  ownKey?(did: string, keyId: string): { role: KeyRole; fingerprint: string } | undefined;
}

export const keyLabel = (role: KeyRole | undefined, fingerprint: string): string =>
  `${role ? `${role} ` : ''}key ${fingerprint.slice(0, 14)}`;

export function theKey({ ownKey }: Names, did: string, keyId: string, publicJwk?: PublicJwk): string {
  const own = ownKey?.(did, keyId);
  if (own) return `the ${keyLabel(own.role, own.fingerprint)}`;
  return `the key ${keyId}${publicJwk ? ` (${fingerprintOf(publicJwk)})` : ''}`;
}
