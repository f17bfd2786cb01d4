import { readFileSync } from 'node:fs';
import { orNothing, systemCodeOf, TrustdeskError } from '@shared/errors';
import { isObject } from '@trust/json';

/** A JSON file of the workspace, or undefined if there is none. One that is damaged never passes for none. */
export function readOwnFile<Content>(
  file: string,
  version: number,
  isSound: (value: unknown) => value is Content,
  remedy: string,
): Content | undefined {
  let text: string;
  try {
    text = readFileSync(file, 'utf8');
  } catch (error) {
    if (systemCodeOf(error) === 'ENOENT') return undefined;
    throw error;
  }
  const value: unknown = orNothing(() => JSON.parse(text.replace(/^\uFEFF/, '')));
  if (isObject(value) && Number(value.version) > version)
    throw new TrustdeskError('DATABASE_TOO_NEW', `${file} was written by a newer Trustdesk.`);
  if (isSound(value)) return value;
  throw new TrustdeskError('DATABASE_CORRUPT', `${file} is damaged.`, { remedy });
}
