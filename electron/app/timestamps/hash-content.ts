import { createHash, getHashes } from 'node:crypto';
import { createReadStream, statSync } from 'node:fs';
import path from 'node:path';
import { keccak_256, sha3_224, sha3_256, sha3_384, sha3_512 } from '@noble/hashes/sha3.js';
import type { Context, Task } from '@app/workspace/context';
import { fileExchange } from '@app/workspace/files/exchange';
import { unreadable } from '@app/workspace/files/user-files';
import type { Content } from '@shared/api/timestamps';
import { orNothing, TrustdeskError } from '@shared/errors/index';
import { HASH_FUNCTION_NAMES, HASH_FUNCTIONS, type HashFunction } from '@shared/timestamps';
import { hexOf } from '@trust/records';

const CHUNK_BYTES = 256 * 1024;
const MEGABYTE = 1_000_000;

interface Hasher {
  update(chunk: Uint8Array): unknown;
  digest(): Uint8Array;
}

/** Electron's BoringSSL has no SHA-3. */
const IN_JAVASCRIPT: Partial<Record<HashFunction, { create(): Hasher }>> = {
  'sha3-224': sha3_224,
  'sha3-256': sha3_256,
  'sha3-384': sha3_384,
  'sha3-512': sha3_512,
  'keccak-256': keccak_256,
};

const NATIVE = getHashes();

export function hasherOf(name: HashFunction, native: readonly string[] = NATIVE): Hasher {
  const fallback = native.includes(name) ? undefined : IN_JAVASCRIPT[name];
  return fallback?.create() ?? createHash(name.replace('sha2-', 'sha'));
}

/** However it is spelt: `SHA256`, `sha-256` or `sha2-256`. */
export function hashFunctionNamed(text: string): HashFunction {
  const bare = (name: string): string => name.toLowerCase().replace(/[\s_-]/g, '');
  const found = HASH_FUNCTION_NAMES.find((name) =>
    [name, HASH_FUNCTIONS[name].ianaName].map(bare).includes(bare(text)),
  );
  if (found) return found;
  throw new TrustdeskError('INVALID_INPUT', `Trustdesk cannot compute the hash algorithm "${text}".`, {
    remedy: `Choose one of ${HASH_FUNCTION_NAMES.join(', ')}.`,
  });
}

/** As people paste one: with `0x` or `sha256:`, in any case, in groups. */
export function readDigest(text: string): string {
  const digits = text
    .replace(/[\s\p{Cf}"'`]/gu, '')
    .replace(/^(sha[\d-]+[:=])?(0x)?/i, '')
    .replaceAll(':', '');
  const fits = Object.values(HASH_FUNCTIONS).some(({ bits }) => bits === digits.length * 4);
  if (fits && /^[\da-f]+$/i.test(digits)) return `0x${digits.toLowerCase()}`;
  throw new TrustdeskError('INVALID_INPUT', 'A hash is 56, 64, 96 or 128 hexadecimal digits.', {
    remedy: 'Give the whole hash in hex, or the file itself.',
  });
}

export const nameOf = (content: Content): string => ('hash' in content ? content.hash.trim() : content.name);

/** What the workspace remembers a file as. */
export const labelOf = (content: Content): string | undefined =>
  'hash' in content ? undefined : path.basename(content.name);

/** False for standard input and pipes. */
export function canReadAgain(context: Context, content: Content): boolean {
  const file = 'hash' in content ? undefined : fileExchange(context).pathOf(content);
  return file === undefined || (file !== '-' && orNothing(() => statSync(file).isFile()) === true);
}

/** One hash for each function, from one pass in constant memory. A hash that was given stands for itself. */
export async function hashContent(
  context: Context,
  content: Content,
  functions: readonly HashFunction[],
  { signal, progress }: Task,
): Promise<string[]> {
  if ('hash' in content) return [readDigest(content.hash)];
  const file = fileExchange(context).pathOf(content);
  const hashers = functions.map((name) => hasherOf(name));
  let size = 0;
  try {
    const before = file === '-' ? undefined : statSync(file);
    const total = before?.isFile() ? Math.ceil(before.size / MEGABYTE) : undefined;
    const stream = before ? createReadStream(file, { highWaterMark: CHUNK_BYTES }) : process.stdin;
    for await (const chunk of stream as AsyncIterable<Buffer>) {
      signal.throwIfAborted();
      for (const hasher of hashers) hasher.update(chunk);
      size += chunk.length;
      if (size % (64 * CHUNK_BYTES) < chunk.length)
        progress({ message: `Hashing ${content.name}, in MB`, done: Math.floor(size / MEGABYTE), total });
    }
    // The hash would be that of no version of the file.
    if (before?.isFile() && statSync(file).mtimeMs !== before.mtimeMs) {
      throw new TrustdeskError('FILE_UNREADABLE', `${content.name} changed while it was being read.`, {
        remedy: 'Wait until it has been written, or use a copy.',
      });
    }
  } catch (error) {
    signal.throwIfAborted();
    throw unreadable(content.name, error);
  }
  return hashers.map((hasher) => hexOf(hasher.digest()));
}

/** For finding a file in a record, which does not say which algorithm each of its hashes was made with. */
export const everyHashOf = (context: Context, content: Content, task: Task): Promise<string[]> =>
  hashContent(context, content, HASH_FUNCTION_NAMES, task);
