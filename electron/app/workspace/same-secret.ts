import { timingSafeEqual } from 'node:crypto';
import { sha256Bytes } from '@trust/sha256';

/** Compares digests, so the time taken tells neither the secret's length nor how much of it was right. */
export function sameSecret(given: string, expected: string): boolean {
  return timingSafeEqual(sha256Bytes(given), sha256Bytes(expected));
}
