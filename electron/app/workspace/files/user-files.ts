import { isUtf8 } from 'node:buffer';
import { accessSync, constants, createReadStream, realpathSync, statSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import path from 'node:path';
import { legacyHookDecode } from '@exodus/bytes/encoding-lite.js';
import { messageOf, systemCodeOf, TrustdeskError } from '@shared/errors/index';
import { writeAtomically, type FileContent } from '@store/atomic-write';
import { explainError } from '../explain-error';

const REASONS: Record<string, string> = {
  ENOENT: 'there is no such file or folder',
  ENOTDIR: 'there is no such folder',
  EISDIR: 'it is a folder',
  EACCES: 'permission was denied',
  EROFS: 'the disk is read-only',
};

const reasonOf = (error: unknown): string => REASONS[systemCodeOf(error)] ?? messageOf(error);

export function unreadable(name: string, cause: unknown): TrustdeskError {
  if (cause instanceof TrustdeskError) return cause;
  return new TrustdeskError('FILE_UNREADABLE', `${name} cannot be read: ${reasonOf(cause)}.`, { cause });
}

function unwritable(name: string, cause: unknown): TrustdeskError {
  const explained = explainError(cause);
  if (explained.code === 'DISK_FULL' || explained === cause) return explained;
  return new TrustdeskError('FILE_UNWRITABLE', `${name} cannot be written: ${reasonOf(cause)}.`, { cause });
}

/** Text as editors and spreadsheets save it: as its byte order mark says, else UTF-8 or Windows-1252. */
export const decodeText = (bytes: Uint8Array): string =>
  legacyHookDecode(bytes, isUtf8(bytes) ? 'utf-8' : 'windows-1252');

/** As text is pasted from a chat or a wiki. The fence leaves an empty line, so that the others keep their numbers. */
export const withoutCodeFence = (text: string): string => text.replace(/^\uFEFF|^```\w{0,12}[ \t]*$/gm, '');

/** A file, or standard input for `-`, piece by piece. It stops as soon as it passes the limit. */
export async function* userFileChunks(file: string, maxBytes: number, name = file): AsyncGenerator<Buffer> {
  const refuseAbove = (size: number): void => {
    if (size <= maxBytes) return;
    throw new TrustdeskError('LIMIT_EXCEEDED', `${name} is larger than the limit of ${maxBytes} bytes.`, {
      remedy: 'Check that it is the right file, or split it.',
    });
  };
  let size = 0;
  try {
    if (file !== '-') refuseAbove(statSync(file).size);
    for await (const chunk of (file === '-' ? process.stdin : createReadStream(file)) as AsyncIterable<Buffer>) {
      refuseAbove((size += chunk.length));
      yield chunk;
    }
  } catch (error) {
    throw unreadable(name, error);
  }
}

export async function readUserFile(file: string, maxBytes: number, name = file): Promise<Buffer> {
  const chunks: Buffer[] = [];
  for await (const chunk of userFileChunks(file, maxBytes, name)) chunks.push(chunk);
  return Buffer.concat(chunks);
}

export async function readUserText(file: string, maxBytes: number, name = file): Promise<string> {
  return decodeText(await readUserFile(file, maxBytes, name));
}

/** For use before signing: what cannot be saved should not be made. */
export function assertWritable(file: string): void {
  try {
    const existing = statSync(file, { throwIfNoEntry: false });
    if (existing?.isDirectory()) throw Object.assign(new Error(), { code: 'EISDIR' });
    accessSync(existing ? file : path.dirname(path.resolve(file)), constants.W_OK);
  } catch (error) {
    throw unwritable(file, error);
  }
}

/**
 * Writes all of a file or none of it: an existing one is replaced only once the new one is on the disk. Only its owner
 * can read it. One that is not `secret` gets the permissions of the file that it replaces, or else the usual ones.
 */
export async function writeUserFile(
  file: string,
  content: FileContent,
  { secret = true, durable = true } = {},
): Promise<void> {
  try {
    const existing = statSync(file, { throwIfNoEntry: false });
    // A device or a pipe, such as /dev/stdout, must be written to and not replaced.
    if (existing && !existing.isFile()) return await writeFile(file, content);
    // The umask would narrow what a web server was allowed to read.
    const permissions = secret ? {} : { mode: 0o666, exactMode: existing && existing.mode & 0o777 };
    await writeAtomically(existing ? realpathSync(file) : file, content, { ...permissions, durable });
  } catch (error) {
    throw unwritable(file, error);
  }
}
