import { Buffer } from 'node:buffer';
import { base58 } from '@scure/base';
import { orNothing } from '@shared/errors';
import { LIMITS } from './limits';

export function encodeBase58(bytes: Uint8Array): string {
  return base58.encode(bytes);
}

/** Decoding is quadratic, so longer text than any key needs is not tried. */
export function decodeBase58(text: string): Buffer | undefined {
  return text.length > LIMITS.didLength ? undefined : orNothing(() => Buffer.from(base58.decode(text)));
}
