import { closeSync, createReadStream, openSync, readdirSync, readSync, statSync } from 'node:fs';
import path from 'node:path';
import { TrustdeskError } from '@shared/errors/index';
import { streamTokens } from '@trust/intake/read-tokens';
import { unreadable } from '../files/user-files';
import type { SourcedToken } from './assemble';

export interface TokenFile {
  /** `-` is standard input. */
  path: string;
  name: string;
}

const READ_BYTES = 256 * 1024;
const CHUNK = { tokens: 96, characters: 1_000_000 };

// A plain file answers at once, and reading it in step spares a single token the start of the stream machinery.
function* plainFile(file: string): Generator<Uint8Array> {
  const descriptor = openSync(file, 'r');
  try {
    for (;;) {
      const buffer = Buffer.allocUnsafe(READ_BYTES);
      const length = readSync(descriptor, buffer);
      if (length === 0) return;
      yield buffer.subarray(0, length);
    }
  } finally {
    closeSync(descriptor);
  }
}

function filesIn(folder: TokenFile): TokenFile[] {
  return readdirSync(folder.path, { withFileTypes: true })
    .filter((entry) => !entry.name.startsWith('.'))
    .sort((a, b) => a.name.localeCompare(b.name, 'en', { numeric: true }))
    .map(({ name }) => ({ path: path.join(folder.path, name), name: path.join(folder.name, name) }));
}

/** Gives `undefined` where the next read may keep us waiting. */
async function* tokensOf(
  file: TokenFile,
  onUnreadable: (file: TokenFile, error: TrustdeskError) => void,
): AsyncGenerator<SourcedToken[] | undefined> {
  let isEmpty = true;
  try {
    const stats = file.path === '-' ? undefined : statSync(file.path);
    if (stats?.isDirectory()) {
      for (const inner of filesIn(file)) {
        isEmpty = false;
        yield* tokensOf(inner, onUnreadable);
      }
    } else {
      const isPlain = stats?.isFile() ?? false;
      if (!isPlain) yield undefined;
      const bytes = isPlain ? plainFile(file.path) : stats ? createReadStream(file.path) : process.stdin;
      for await (const found of streamTokens(bytes)) {
        isEmpty = false;
        yield found.map(({ token, line }) => ({ source: `${file.name}:${line}`, token }));
        if (!isPlain) yield undefined;
      }
    }
    if (isEmpty) {
      const remedy = 'Save the token to the file, then try again.';
      throw new TrustdeskError('FILE_UNREADABLE', `${file.path === '-' ? 'The input' : file.name} is empty.`, {
        remedy,
      });
    }
  } catch (error) {
    onUnreadable(file, unreadable(file.name, error));
  }
}

/** The tokens of files and folders in order, in chunks of a size worth sending to a worker. */
export async function* tokenChunks(
  files: readonly TokenFile[],
  onUnreadable: (file: TokenFile, error: TrustdeskError) => void,
): AsyncGenerator<SourcedToken[]> {
  let chunk: SourcedToken[] = [];
  let characters = 0;
  function* flush(): Generator<SourcedToken[]> {
    if (chunk.length > 0) yield chunk;
    chunk = [];
    characters = 0;
  }
  for (const file of files) {
    for await (const tokens of tokensOf(file, onUnreadable)) {
      if (!tokens) yield* flush();
      for (const found of tokens ?? []) {
        characters += found.token.length;
        if (chunk.push(found) >= CHUNK.tokens || characters >= CHUNK.characters) yield* flush();
      }
    }
  }
  yield* flush();
}
