import { randomUUID } from 'node:crypto';
import { constants, copyFile, link, open, rename, rm, writeFile } from 'node:fs/promises';
import path from 'node:path';
import { systemCodeOf } from '@shared/errors/index';

export type FileContent = string | Uint8Array | AsyncIterable<string | Uint8Array>;

export interface WriteOptions {
  /** For a new file, so the umask narrows it. Only the owner can read it unless this or `exactMode` is given. */
  mode?: number;
  exactMode?: number;
  /** False for what can be made again, where a power cut may lose it. */
  durable?: boolean;
  /** Leaves a file that is there, whichever process gets there first. */
  keepExisting?: boolean;
}

/** Windows, some network drives and a folder that cannot be listed have no way to do it. */
async function syncFolder(folder: string): Promise<void> {
  try {
    const handle = await open(folder, 'r');
    await handle.sync().finally(() => handle.close());
  } catch (error) {
    if (!['EISDIR', 'EPERM', 'EACCES', 'EINVAL', 'ENOTSUP'].includes(systemCodeOf(error))) throw error;
  }
}

/** Writes all of a file or none of it. Gives false if an existing one was kept. */
export async function writeAtomically(
  file: string,
  content: FileContent,
  options: WriteOptions = {},
): Promise<boolean> {
  const { mode = 0o600, exactMode, durable = true, keepExisting } = options;
  const partial = `${file}.${randomUUID()}.partial`;
  try {
    const handle = await open(partial, 'wx', exactMode ?? mode);
    try {
      if (exactMode !== undefined) await handle.chmod(exactMode);
      await writeFile(handle, content);
      if (durable) await handle.sync();
    } finally {
      await handle.close();
    }
    // FAT and some network drives have no hard links.
    if (keepExisting) await link(partial, file).catch(() => copyFile(partial, file, constants.COPYFILE_EXCL));
    else await rename(partial, file);
    if (durable) await syncFolder(path.dirname(file));
    return true;
  } catch (error) {
    if (keepExisting && systemCodeOf(error) === 'EEXIST') return false;
    throw error;
  } finally {
    await rm(partial, { force: true }).catch(() => undefined);
  }
}
