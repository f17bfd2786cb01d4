import { rm } from 'node:fs/promises';
import path from 'node:path';
import { z } from 'zod';
import { orNothing, TrustdeskError } from '@shared/errors/index';
import { createFile, parseRecord, readIfPresent } from './key-files';
import { PrivateKey } from './private-key';
import { encodeKey } from './secrets';

/** Keys are filed under their thumbprints, so no write can replace one key with another. */
export interface KeyStore {
  read(thumbprint: string): Promise<PrivateKey | undefined>;
  write(key: PrivateKey): Promise<void>;
  erase(thumbprint: string): Promise<void>;
}

const KeyRecord = z.object({ jwk: z.object({ crv: z.enum(['P-256', 'secp256k1', 'Ed25519']), d: z.base64url() }) });

export function decodeKey(text: string, what: string, thumbprint?: string): PrivateKey {
  const { jwk } = parseRecord(KeyRecord, text, what);
  const key = orNothing(() => PrivateKey.fromJwk(jwk));
  if (key && (thumbprint === undefined || key.thumbprint === thumbprint)) return key;
  throw new TrustdeskError('KEY_DAMAGED', `${what} does not hold the key that was stored there.`);
}

/** In hex, because some file systems take two base64url names that differ in case for one. */
export function keyFile(folder: string, thumbprint: string): string {
  return path.join(folder, `${Buffer.from(thumbprint, 'base64url').toString('hex')}.json`);
}

export function unprotectedStore(folder: string): KeyStore {
  return {
    async read(thumbprint) {
      const file = keyFile(folder, thumbprint);
      const text = await readIfPresent(file);
      return text === undefined ? undefined : decodeKey(text, file, thumbprint);
    },
    async write(key) {
      await createFile(keyFile(folder, key.thumbprint), encodeKey(key, 'Unprotected. For the sandbox only.'));
    },
    erase: (thumbprint) => rm(keyFile(folder, thumbprint), { force: true }),
  };
}
