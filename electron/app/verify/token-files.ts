import { closeSync, createReadStream, openSync, readdirSync, readSync, statSync } from 'node:fs';
import path from 'node:path';
import { unreadable } from '@app/workspace/files/user-files';
import type { TrustdeskError } from '@shared/errors/index';
import { newTicket, tokensOfTicket, type Ticket } from '@trust/intake/ticket';
import { sourceOf } from '@trust/intake/ticket-token';
import type { SourcedToken } from './assemble';
import { WorkerScanner } from './scan/scanner';

export interface TokenFile {
  /** `-` is standard input. */
  path: string;
  name: string;
}

const READ_BYTES = 256 * 1024;
const CHUNK = { tokens: 96, characters: 1_000_000 };

// A plain file answers at once, and reading it in step spares a single token the start of the stream machinery.
export function* plainFile(file: string): Generator<Uint8Array> {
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

export interface Listener {
  /** A file that gave no token, or a part of one that could not be read. */
  onUnreadable(file: TokenFile, error: TrustdeskError): void;
  /** One line on what else a file held. */
  onIgnored?(line: string): void;
  signal?: AbortSignal;
}

/** The tokens of one file or paste, each with where it was found. */
export async function* sourcedTokens(
  ticket: Ticket,
  input: Parameters<typeof tokensOfTicket>[1],
  signal?: AbortSignal,
): AsyncGenerator<SourcedToken[]> {
  const scanner = new WorkerScanner(undefined, signal);
  try {
    for await (const tokens of tokensOfTicket(ticket, input, scanner)) {
      yield tokens.map((found) => ({
        source: sourceOf(ticket.name, found),
        token: found.token,
        request: found.request,
      }));
    }
  } finally {
    scanner.close();
  }
}

/** Gives `undefined` where the next read may keep us waiting. */
async function* tokensOf(file: TokenFile, listener: Listener): AsyncGenerator<SourcedToken[] | undefined> {
  const ticket = newTicket(file.name, file.path === '-' ? 'The input' : file.name);
  try {
    const stats = file.path === '-' ? undefined : statSync(file.path);
    if (stats?.isDirectory()) {
      const files = filesIn(file);
      if (files.length === 0) throw ticket.ignored.noTokenIn(file.name);
      for (const inner of files) yield* tokensOf(inner, listener);
      return;
    }
    const isPlain = stats?.isFile() ?? false;
    if (!isPlain) yield undefined;
    const chunks = isPlain ? plainFile(file.path) : stats ? createReadStream(file.path) : process.stdin;
    for await (const tokens of sourcedTokens(ticket, { chunks, size: stats?.size }, listener.signal)) {
      yield tokens;
      if (!isPlain) yield undefined;
    }
    const line = ticket.ignored.lineFor(file.path === '-' ? 'the input' : file.name);
    if (line) listener.onIgnored?.(line);
  } catch (error) {
    listener.signal?.throwIfAborted();
    ticket.problems.push(unreadable(file.name, error));
  }
  for (const problem of ticket.problems) listener.onUnreadable(file, problem);
}

/** The tokens of files and folders in order, in chunks of a size worth sending to a worker. */
export async function* tokenChunks(
  files: readonly TokenFile[],
  onUnreadable: Listener['onUnreadable'],
  onIgnored?: Listener['onIgnored'],
  signal?: AbortSignal,
): AsyncGenerator<SourcedToken[]> {
  let chunk: SourcedToken[] = [];
  let characters = 0;
  function* flush(): Generator<SourcedToken[]> {
    if (chunk.length > 0) yield chunk;
    chunk = [];
    characters = 0;
  }
  for (const file of files) {
    for await (const tokens of tokensOf(file, { onUnreadable, onIgnored, signal })) {
      if (!tokens) yield* flush();
      for (const found of tokens ?? []) {
        characters += found.token.length;
        if (chunk.push(found) >= CHUNK.tokens || characters >= CHUNK.characters) yield* flush();
      }
    }
  }
  yield* flush();
}
