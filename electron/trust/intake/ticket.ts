import { Buffer } from 'node:buffer';
import { TrustdeskError } from '@shared/errors/index';
import { plural } from '@shared/text';
import { LIMITS, TICKET_LIMITS } from '../limits';
import type { DocumentReader } from './documents';
import { kindOf, needsMore } from './file-kinds';
import { Ignored } from './ignored';
import { streamTokens } from './read-tokens';
import { TextSorter, type Sorted } from './sorter';
import type { TicketToken } from './ticket-token';

export interface ScannedPdf {
  /** `notes` are a page's links, comments and form fields. */
  pages: { text: string; notes: string[]; codes: Uint8Array[] }[];
  attachments: { name: string; bytes: Uint8Array }[];
}

/** Reads pictures and PDFs, which takes a thread and files that this room does not have. `name` is for errors. */
export interface Scanner {
  /** The content of each QR code. */
  picture(bytes: Uint8Array, name: string): Promise<Uint8Array[]>;
  pdf(bytes: Uint8Array, name: string): Promise<ScannedPdf>;
}

/** A file or a paste, and what reading it has shown besides tokens. */
export interface Ticket {
  /** For sources. A paste has none. */
  name?: string;
  /** For sentences. */
  title: string;
  ignored: Ignored;
  /** Parts that could not be read, and may hold a token. */
  problems: TrustdeskError[];
}

export const newTicket = (name: string | undefined, title: string): Ticket => ({
  name,
  title,
  ignored: new Ignored(),
  problems: [],
});

/** So long a line was not searched to its end. */
export function refuseLongText({ problems }: Ticket, text: string, name: string): void {
  if (text.length <= LIMITS.tokenLength || problems.length > 0) return;
  const message = `${name} has a line or a JSON document of more than ${plural(LIMITS.tokenLength, 'character')} in which no token was found.`;
  problems.push(new TrustdeskError('LIMIT_EXCEEDED', message));
}

function refuseLargeFile(ticket: Ticket, size: number): void {
  if (size <= TICKET_LIMITS.bytes) return;
  throw new TrustdeskError('LIMIT_EXCEEDED', `${ticket.title} is larger than ${TICKET_LIMITS.bytes / 2 ** 20} MiB.`, {
    remedy: 'Give only the part that holds the token.',
  });
}

type Chunks = AsyncIterable<Uint8Array> | Iterable<Uint8Array>;

async function* inOrder(chunks: Chunks): AsyncGenerator<Uint8Array> {
  yield* chunks;
}

/**
 * The tokens of any file that reaches a support desk, as they are found. A text may be of any length, and anything
 * else is read whole. If there is no token, it throws and says what there is instead.
 */
export async function* tokensOfTicket(
  ticket: Ticket,
  input: { chunks: Chunks; size?: number },
  scanner: Scanner,
): AsyncGenerator<TicketToken[]> {
  let reader: DocumentReader | undefined;
  // Its tables of character encodings are slow to load.
  const documents = async () => (reader ??= new (await import('./documents')).DocumentReader(ticket, scanner));
  const rest = inOrder(input.chunks);
  let total = 0;

  async function* text(head: Uint8Array): AsyncGenerator<TicketToken[]> {
    const sorter = new TextSorter(ticket.ignored, 'file', ({ token, line }) => {
      refuseLongText(ticket, token, ticket.title);
      ticket.ignored.add('text', `line ${line}`);
    });
    async function opened(sorted: Sorted[]): Promise<TicketToken[]> {
      const tokens: TicketToken[] = [];
      for (const found of sorted) {
        if (found.isFile) tokens.push(...(await (await documents()).readWritten(found)));
        else tokens.push({ token: found.token, line: found.line, places: [] });
      }
      return tokens;
    }
    async function* all(): AsyncGenerator<Uint8Array> {
      yield head;
      yield* rest;
    }
    for await (const found of streamTokens(all())) yield opened(sorter.take(found));
    yield opened(sorter.end());
  }

  async function* whole(head: Uint8Array): AsyncGenerator<TicketToken[]> {
    refuseLargeFile(ticket, input.size ?? 0);
    const parts = [head];
    let size = head.length;
    for await (const chunk of rest) {
      refuseLargeFile(ticket, (size += chunk.length));
      parts.push(chunk);
    }
    yield (await documents()).read(Buffer.concat(parts));
  }

  try {
    let head: Uint8Array = new Uint8Array();
    while (needsMore(head)) {
      const next = await rest.next();
      if (next.done) break;
      head = head.length > 0 ? Buffer.concat([head, next.value]) : next.value;
    }
    const kind = kindOf(head);
    if (kind === 'other') ticket.ignored.add('file');
    for await (const tokens of kind === 'other' ? [] : kind === 'text' ? text(head) : whole(head)) {
      total += tokens.length;
      if (tokens.length > 0) yield tokens;
    }
  } finally {
    await rest.return(undefined);
  }
  if (total === 0) throw ticket.problems.pop() ?? ticket.ignored.noTokenIn(ticket.title);
}
