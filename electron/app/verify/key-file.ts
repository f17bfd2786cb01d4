import type { KeyObject } from 'node:crypto';
import { readUserText } from '@app/workspace/files/user-files';
import { readDecryptionKeys } from '@keys/import/decryption-keys';

const KEY_FILE_BYTES = 1024 * 1024;

export async function readKeyFile(file: string, name = file): Promise<KeyObject[]> {
  return readDecryptionKeys(await readUserText(file, KEY_FILE_BYTES, name), name);
}
