import { hash } from 'node:crypto';

/** Hex is in lower case. */
export const sha256 = (data: string | Uint8Array, encoding: 'hex' | 'base64' | 'base64url' = 'hex'): string =>
  hash('sha256', data, encoding);

export const sha256Bytes = (data: string | Uint8Array): Buffer => hash('sha256', data, 'buffer');
