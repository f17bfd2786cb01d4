import { Buffer } from 'node:buffer';
import { base58 } from '@scure/base';
import { LIMITS } from './limits';

export function encodeBase58(bytes: Uint8Array): string {
  return base58.encode(bytes);
}

/** Decoding is quadratic, so longer text than any key needs is not tried. */
export function decodeBase58(text: string): Buffer | undefined {
  if (text.length > LIMITS.didLength) return undefined;
  try {
    return Buffer.from(base58.decode(text));
  } catch {
    return undefined;
  }
}
