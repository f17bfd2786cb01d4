import { mkdir, readFile } from 'node:fs/promises';
import path from 'node:path';
import { z } from 'zod';
import { systemCodeOf, TrustdeskError } from '@shared/errors/index';
import { writeAtomically } from '@store/atomic-write';
import { parseJson } from '@trust/json';

async function write(file: string, text: string, keepExisting: boolean): Promise<boolean> {
  await mkdir(path.dirname(file), { recursive: true, mode: 0o700 });
  return writeAtomically(file, text, { keepExisting });
}

/** Gives false if a file is there already. */
export const createFile = (file: string, text: string): Promise<boolean> => write(file, text, true);

export const replaceFile = async (file: string, text: string): Promise<void> => void (await write(file, text, false));

export const readIfPresent = (file: string): Promise<string | undefined> =>
  readFile(file, 'utf8').catch((error: unknown) =>
    systemCodeOf(error) === 'ENOENT' ? undefined : Promise.reject(error),
  );

const Versioned = z.object({ version: z.int() });

/** Every kind of record, card and backup is at version 1. */
export function assertKnownVersion(what: string, version = 1): void {
  if (version <= 1) return;
  throw new TrustdeskError('KEY_FORMAT_TOO_NEW', `${what} has version ${version}; this Trustdesk knows version 1.`);
}

export function parseRecord<Schema extends z.ZodType>(schema: Schema, text: string, what: string): z.output<Schema> {
  const value = parseJson(text);
  const version = Versioned.safeParse(value).data?.version;
  assertKnownVersion(what, version);
  const parsed = schema.safeParse(value);
  if (version !== 1 || !parsed.success) throw new TrustdeskError('KEY_DAMAGED', `${what} is damaged.`);
  return parsed.data;
}
