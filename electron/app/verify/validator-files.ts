import { createHash, randomUUID } from 'node:crypto';
import { mkdirSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { productVersion } from '@app/workspace/installation';
import type { ValidatorStore } from '@trust/verifier-options';

const MAX_FILES = 500;
const DIGEST_LENGTH = 64;

const sha256 = (text: string, more: string | Buffer = ''): string =>
  createHash('sha256').update(text).update(more).digest('hex');

/** A cache only: what cannot be read or written is compiled again, and a damaged file is never run. */
export function validatorFiles(home: string): ValidatorStore {
  const folder = path.join(home, 'cache', 'validators');
  const fileOf = (key: string): string => path.join(folder, sha256(`${productVersion()} ${key}`));
  return {
    get(key) {
      try {
        const content = readFileSync(fileOf(key));
        const code = content.subarray(DIGEST_LENGTH);
        return content.toString('latin1', 0, DIGEST_LENGTH) === sha256(key, code) ? code.toString() : undefined;
      } catch {
        return undefined;
      }
    },
    set(key, code) {
      try {
        mkdirSync(folder, { recursive: true, mode: 0o700 });
        for (const name of readdirSync(folder).slice(MAX_FILES - 1)) rmSync(path.join(folder, name), { force: true });
        const partial = path.join(folder, randomUUID());
        writeFileSync(partial, sha256(key, code) + code, { mode: 0o600 });
        renameSync(partial, fileOf(key));
      } catch {
        return;
      }
    },
  };
}
