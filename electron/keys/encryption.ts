import { createCipheriv, createDecipheriv, randomBytes, scrypt } from 'node:crypto';
import { z } from 'zod';
import { orNothing, TrustdeskError } from '@shared/errors/index';

const MIN_PASSPHRASE_LENGTH = 8;
export const KEY_BYTES = 32;
const NONCE_BYTES = 12;
export const TAG_BYTES = 16;

/** The bounds keep a crafted file from asking for more than 512 MiB. */
export const Derivation = z.object({
  name: z.literal('scrypt'),
  log2N: z.int().min(14).max(19),
  r: z.literal(8),
  p: z.int().min(1).max(4),
  salt: z.base64url().min(22).max(88),
});
export type Derivation = z.infer<typeof Derivation>;

export function newDerivation(passphrase: string): Derivation {
  if ([...passphrase.trim()].length < MIN_PASSPHRASE_LENGTH) {
    throw new TrustdeskError(
      'PASSPHRASE_UNUSABLE',
      `The passphrase has fewer than ${MIN_PASSPHRASE_LENGTH} characters.`,
    );
  }
  return { name: 'scrypt', log2N: 17, r: 8, p: 1, salt: randomBytes(32).toString('base64url') };
}

export function deriveKey(passphrase: string, { log2N, r, p, salt }: Derivation): Promise<Buffer> {
  const options = { N: 2 ** log2N, r, p, maxmem: 256 * r * 2 ** log2N };
  return new Promise((resolve, reject) => {
    // Keyboards differ in how they compose accented letters.
    scrypt(passphrase.normalize('NFKC'), Buffer.from(salt, 'base64url'), KEY_BYTES, options, (error, key) =>
      error ? reject(error) : resolve(key),
    );
  });
}

/** AES-256-GCM: nonce, ciphertext, tag. The label is authenticated, so a box cannot be moved to another use. */
export function encrypt(key: Uint8Array, plaintext: Uint8Array, label: string): Buffer {
  const nonce = randomBytes(NONCE_BYTES);
  const cipher = createCipheriv('aes-256-gcm', key, nonce).setAAD(Buffer.from(label));
  return Buffer.concat([nonce, cipher.update(plaintext), cipher.final(), cipher.getAuthTag()]);
}

/** Gives nothing if the key or the label is wrong, or the box was changed. */
export function decrypt(key: Uint8Array, box: Uint8Array, label: string): Buffer | undefined {
  if (box.length < NONCE_BYTES + TAG_BYTES) return undefined;
  const decipher = createDecipheriv('aes-256-gcm', key, box.subarray(0, NONCE_BYTES), { authTagLength: TAG_BYTES });
  decipher.setAAD(Buffer.from(label)).setAuthTag(box.subarray(-TAG_BYTES));
  return orNothing(() => Buffer.concat([decipher.update(box.subarray(NONCE_BYTES, -TAG_BYTES)), decipher.final()]));
}
