import { Buffer } from 'node:buffer';
import { statSync } from 'node:fs';
import { service, type Context } from '@app/workspace/context';
import { fileExchange } from '@app/workspace/files/exchange';
import { readUserText, unreadable } from '@app/workspace/files/user-files';
import type { FileHandle } from '@shared/api/operation';
import { TrustdeskError } from '@shared/errors/index';
import { isCborToken } from '@trust/formats/cbor-text';
import { kindOf } from '@trust/intake/file-kinds';
import { newTicket } from '@trust/intake/ticket';
import type { SourcedToken } from './assemble';
import { plainFile, sourcedTokens } from './token-files';

/** More than this is verified as a batch, off the main thread. */
const AT_ONCE = { tokens: 100, bytes: 2 * 1024 * 1024 };

/** What is on the Verify screen: a file that is no plain text, or else the text. */
interface OpenInput {
  text: string;
  file?: FileHandle;
}

interface Read {
  tokens: SourcedToken[];
  ignored?: string;
  problems: TrustdeskError[];
}

async function read(context: Context, { text, file }: OpenInput): Promise<Read> {
  const ticket = newTicket(file?.name, file?.name ?? 'The text');
  const tokens: SourcedToken[] = [];
  try {
    const path = file && fileExchange(context).pathOf(file);
    const input = path ? { chunks: plainFile(path), size: statSync(path).size } : { chunks: [Buffer.from(text)] };
    for await (const found of sourcedTokens(ticket, input)) {
      if (tokens.length + found.length > AT_ONCE.tokens) {
        const message = `${ticket.title} holds more than ${AT_ONCE.tokens} tokens.`;
        throw new TrustdeskError('TOO_MANY_TOKENS', message);
      }
      tokens.push(...found);
    }
  } catch (error) {
    throw unreadable(ticket.title, error);
  }
  return { tokens, ignored: ticket.ignored.lineFor(file?.name ?? 'the text'), problems: ticket.problems };
}

/** The screen asks about one file again at each change of a setting, and a PDF takes a while to read. */
const lastFile = service((): { id?: string; read?: Read } => ({}));

export async function readSubject(context: Context, subject: OpenInput): Promise<Read> {
  const last = lastFile(context);
  if (subject.file && last.read && last.id === subject.file.id) return last.read;
  const result = await read(context, subject);
  return subject.file ? Object.assign(last, { id: subject.file.id, read: result }).read : result;
}

export async function textOfFile(context: Context, file: FileHandle): Promise<string | { isDocument: true } | null> {
  const path = fileExchange(context).pathOf(file);
  const stats = statSync(path, { throwIfNoEntry: false });
  if (stats?.isDirectory()) return null;
  try {
    const [head = new Uint8Array()] = plainFile(path);
    if (kindOf(head) !== 'text' || isCborToken(head)) return { isDocument: true };
  } catch (error) {
    throw unreadable(file.name, error);
  }
  if (stats && stats.size > AT_ONCE.bytes) return null;
  const text = await readUserText(path, AT_ONCE.bytes, file.name);
  return read(context, { text }).then(
    () => text,
    (error: TrustdeskError) => (error.code === 'TOO_MANY_TOKENS' ? null : text),
  );
}
