import { randomUUID } from 'node:crypto';
import { accessSync, constants, createReadStream, realpathSync, statSync } from 'node:fs';
import { open, rename, rm } from 'node:fs/promises';
import path from 'node:path';
import { sniffEncoding } from '@shared/encoding';
import { messageOf, systemCodeOf, TrustdeskError } from '@shared/errors/index';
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

export { sniffEncoding };

/** Text as editors and spreadsheets save it: UTF-8 or UTF-16, with or without a mark, else Windows-1252. */
export function decodeText(bytes: Uint8Array): string {
  try {
    return new TextDecoder(sniffEncoding(bytes), { fatal: true }).decode(bytes);
  } catch {
    // Node 20 decodes Windows-1252 as Latin-1 unless it streams.
    return new TextDecoder('windows-1252').decode(bytes, { stream: true });
  }
}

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
  content: string | Uint8Array | AsyncIterable<string | Uint8Array>,
  { secret = true, durable = true } = {},
): Promise<void> {
  let partial: string | undefined;
  try {
    const existing = statSync(file, { throwIfNoEntry: false });
    const target = existing?.isFile() ? realpathSync(file) : file;
    // A device or a pipe, such as /dev/stdout, must be written to and not replaced.
    if (!existing || existing.isFile()) partial = `${target}.${randomUUID()}.partial`;
    const handle = await open(partial ?? file, 'w', secret ? 0o600 : (existing?.mode ?? 0o666) & 0o777);
    try {
      // The umask would narrow what a web server was allowed to read.
      if (partial && existing && !secret) await handle.chmod(existing.mode & 0o777);
      const chunks = typeof content === 'string' || content instanceof Uint8Array ? [content] : content;
      for await (const chunk of chunks) await handle.writeFile(chunk);
      if (partial && durable) await handle.sync();
    } finally {
      await handle.close();
    }
    if (partial) await rename(partial, target);
  } catch (error) {
    if (partial) await rm(partial, { force: true }).catch(() => undefined);
    throw unwritable(file, error);
  }
}
