import type { PublicKeyJwk } from '@shared/identity';

// No other room can import this file: tsconfig.json resolves `@keys/secrets` to nothing.

export type PrivateKeyJwk = PublicKeyJwk & { d: string };
type SoftwareKey = { readonly exportable: true };

const secrets = new WeakMap<SoftwareKey, PrivateKeyJwk>();

export const keepSecret = (key: SoftwareKey, jwk: PrivateKeyJwk): void => void secrets.set(key, jwk);

export const revealSecret = (key: SoftwareKey): PrivateKeyJwk => ({ ...(secrets.get(key) as PrivateKeyJwk) });

/** The record that the stores keep and that a backup encrypts. */
export function encodeKey(key: SoftwareKey, warning?: string): string {
  return JSON.stringify({ format: 'trustdesk-key', version: 1, warning, jwk: revealSecret(key) });
}
