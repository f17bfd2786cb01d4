import type { IdentityKey } from '@shared/identity';

/** In place of a token's URI: wherever the key that is replaced is. */
export const SAME = 'same';

export const sameToken = (old: IdentityKey | undefined): string | undefined => (old?.token ? SAME : undefined);

export const placeOf = (choice: string | undefined): { pkcs11?: string; software?: boolean } =>
  choice === SAME ? {} : choice ? { pkcs11: choice } : { software: true };
