import { randomUUID } from 'node:crypto';
import { constants } from 'node:fs';
import { copyFile, link, mkdir, open, readFile, rename, rm } from 'node:fs/promises';
import path from 'node:path';
import { z } from 'zod';
import { systemCodeOf, TrustdeskError } from '@shared/errors/index';
import { parseJson } from '@trust/json';

async function syncFolder(folder: string): Promise<void> {
  if (process.platform === 'win32') return;
  const handle = await open(folder, 'r');
  await handle.sync().finally(() => handle.close());
}

async function throughTemporaryFile(file: string, text: string, place: (from: string) => Promise<void>): Promise<void> {
  await mkdir(path.dirname(file), { recursive: true, mode: 0o700 });
  const temporary = `${file}.${randomUUID()}.partial`;
  try {
    const handle = await open(temporary, 'wx', 0o600);
    try {
      await handle.writeFile(text);
      await handle.sync();
    } finally {
      await handle.close();
    }
    await place(temporary);
    await syncFolder(path.dirname(file));
  } finally {
    await rm(temporary, { force: true });
  }
}

/** Puts a whole file on the disk unless one is there, whichever process gets there first. Says whether it did. */
export async function createFile(file: string, text: string): Promise<boolean> {
  try {
    await throughTemporaryFile(file, text, (from) =>
      // FAT and some network drives have no hard links.
      link(from, file).catch(() => copyFile(from, file, constants.COPYFILE_EXCL)),
    );
    return true;
  } catch (error) {
    if (systemCodeOf(error) === 'EEXIST') return false;
    throw error;
  }
}

export function replaceFile(file: string, text: string): Promise<void> {
  return throughTemporaryFile(file, text, (from) => rename(from, file));
}

export async function readIfPresent(file: string): Promise<string | undefined> {
  try {
    return await readFile(file, 'utf8');
  } catch (error) {
    if (systemCodeOf(error) === 'ENOENT') return undefined;
    throw error;
  }
}

const Versioned = z.object({ version: z.int() });

/** Reads a stored record, of which every kind is at version 1. */
export function parseRecord<Schema extends z.ZodType>(schema: Schema, text: string, what: string): z.output<Schema> {
  const value = parseJson(text);
  const version = Versioned.safeParse(value).data?.version;
  if (version !== undefined && version > 1) {
    throw new TrustdeskError('KEY_FORMAT_TOO_NEW', `${what} has version ${version}; this Trustdesk knows version 1.`);
  }
  const parsed = schema.safeParse(value);
  if (version !== 1 || !parsed.success) throw new TrustdeskError('KEY_DAMAGED', `${what} is damaged.`);
  return parsed.data;
}
