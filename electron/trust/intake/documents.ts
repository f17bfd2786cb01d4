import { Buffer } from 'node:buffer';
import { getBOMEncoding, legacyHookDecode } from '@exodus/bytes/encoding-lite.js';
import { TrustdeskError } from '@shared/errors/index';
import { plural, shortened } from '@shared/text';
import { LIMITS, TICKET_LIMITS } from '../limits';
import { bytesIn } from './encoded';
import { kindOf } from './file-kinds';
import { tokensInHar } from './har';
import type { Ignored } from './ignored';
import { openMail } from './mail';
import { joinPages } from './pages';
import { readTokens } from './read-tokens';
import { TextSorter, type Sorted } from './sorter';
import { refuseLongText, type Scanner, type Ticket } from './ticket';
import { sourceOf, type TicketToken } from './ticket-token';

const HTML_BODY = 'HTML body';

const withoutLines = (tokens: TicketToken[]): TicketToken[] => tokens.map((found) => ({ ...found, line: undefined }));

/** One report for each token: a mail has it as text and as HTML, and a page may show the start of what is attached. */
function withoutCopies(tokens: TicketToken[], ignored: Ignored): TicketToken[] {
  const first = new Map<string, TicketToken>();
  const texts = [...new Set(tokens.map(({ token }) => token))].sort();
  const partial = new Set(
    texts.filter((text, index) => {
      const start = text.replace(/(\.{3}|…)$/, '');
      const isWhole = /^[^.]+\.[^.]+\.[^.]{86}/.test(start) && start === text;
      const longer = start === text ? [texts[index + 1]] : texts;
      return !isWhole && longer.some((other) => other !== text && other?.startsWith(start));
    }),
  );
  const answers = new Set(tokens.flatMap(({ token, request }) => (request ? token : [])));
  for (const found of tokens) {
    const key = `${found.request?.nonce} ${found.token}`;
    const isCopy = first.has(key) || partial.has(found.token) || (!found.request && answers.has(found.token));
    if (!isCopy) first.set(key, found);
    else if (found.places.at(-1) !== HTML_BODY) ignored.add('copy');
  }
  return [...first.values()];
}

/** Opens a file and the files inside it, within one budget. */
export class DocumentReader {
  #parts = 0;
  #bytes = 0;

  constructor(
    private readonly ticket: Ticket,
    private readonly scanner: Scanner,
  ) {}

  async read(bytes: Uint8Array): Promise<TicketToken[]> {
    return withoutCopies(await this.#open(bytes, [], 0), this.ticket.ignored);
  }

  /** A file that is written out in a text. */
  async readWritten({ token, line }: Sorted): Promise<TicketToken[]> {
    [this.#parts, this.#bytes] = [0, 0];
    return withoutCopies(await this.#openWritten(token, [`line ${line}`], 0), this.ticket.ignored);
  }

  #nameOf(places: string[]): string {
    return places.length > 0 ? sourceOf(this.ticket.name, { places }) : this.ticket.title;
  }

  /** A part that cannot be read is said, and hides none of the others. */
  async #open(bytes: Uint8Array, places: string[], depth: number): Promise<TicketToken[]> {
    const name = this.#nameOf(places);
    if (++this.#parts > TICKET_LIMITS.parts || (this.#bytes += bytes.length) > TICKET_LIMITS.unpackedBytes) {
      const limits = `${plural(TICKET_LIMITS.parts, 'part')} or ${TICKET_LIMITS.unpackedBytes / 2 ** 20} MiB`;
      throw new TrustdeskError('LIMIT_EXCEEDED', `${this.ticket.title} unpacks to more than ${limits}.`);
    }
    try {
      if (depth <= TICKET_LIMITS.nesting) return await this.#openKind(bytes, places, depth + 1, name);
      throw new TrustdeskError('LIMIT_EXCEEDED', `${name} lies more than ${TICKET_LIMITS.nesting} files deep.`, {
        remedy: 'Save the attachment, and verify that.',
      });
    } catch (error) {
      const isSpent = this.#parts > TICKET_LIMITS.parts || this.#bytes > TICKET_LIMITS.unpackedBytes;
      if (!(error instanceof TrustdeskError) || isSpent) throw error;
      this.ticket.problems.push(error);
      return [];
    }
  }

  async #openKind(bytes: Uint8Array, places: string[], depth: number, name: string): Promise<TicketToken[]> {
    const { ignored } = this.ticket;
    switch (kindOf(bytes)) {
      case 'mail':
        return this.#openMail(bytes, places, depth, name);
      case 'pdf':
        return this.#openPdf(bytes, places, depth, name);
      case 'picture': {
        const codes = await this.scanner.picture(bytes, name);
        if (codes.length === 0) ignored.add('picture', places.at(-1));
        return this.#openCodes(codes, places, depth);
      }
      case 'har':
        return tokensInHar(legacyHookDecode(bytes), name, ignored).map((found) => ({
          ...found,
          places: [...places, ...found.places],
        }));
      case 'html':
        return this.#openHtml(legacyHookDecode(bytes), places.length > 0 ? places : ['text'], depth, ignored);
      case 'text':
        return this.#openText(bytes, places, depth, ignored);
      case 'other':
        ignored.add('file', places.at(-1));
        return [];
    }
  }

  #openWritten(text: string, places: string[], depth: number): Promise<TicketToken[]> {
    if (text.length <= LIMITS.tokenLength) return this.#open(bytesIn(text) ?? Buffer.from(text), places, depth + 1);
    const message = `${this.#nameOf(places)} is a file of more than ${plural(LIMITS.tokenLength, 'character')} inside a text.`;
    this.ticket.problems.push(
      new TrustdeskError('LIMIT_EXCEEDED', message, { remedy: 'Give it as a file of its own.' }),
    );
    return Promise.resolve([]);
  }

  async #openText(
    input: string | Uint8Array,
    places: string[],
    depth: number,
    ignored: Ignored,
  ): Promise<TicketToken[]> {
    const sorter = new TextSorter(ignored, 'document', ({ token }) => {
      refuseLongText(this.ticket, token, this.#nameOf(places));
      ignored.add('text');
    });
    const tokens: TicketToken[][] = [];
    for (const { token, line, isFile } of [...sorter.take(readTokens(input)), ...sorter.end()]) {
      tokens.push(
        isFile ? await this.#openWritten(token, [...places, `line ${line}`], depth - 1) : [{ token, line, places }],
      );
    }
    return tokens.flat();
  }

  async #openHtml(html: string, places: string[], depth: number, ignored: Ignored): Promise<TicketToken[]> {
    if (html.length > TICKET_LIMITS.htmlLength) {
      const message = `${this.#nameOf(places)} has more than ${TICKET_LIMITS.htmlLength / 2 ** 20} MiB of HTML.`;
      this.ticket.problems.push(new TrustdeskError('LIMIT_EXCEEDED', message, { remedy: 'Copy its text instead.' }));
      return [];
    }
    const { textOfHtml } = await import('./html'); // html-to-text
    return withoutLines(await this.#openText(textOfHtml(html), places, depth, ignored));
  }

  async #openMail(bytes: Uint8Array, places: string[], depth: number, name: string): Promise<TicketToken[]> {
    const isPlain = !getBOMEncoding(bytes) && (bytes[0] ?? 0) > 0x20 && bytes.includes(0x0a);
    const source = isPlain ? bytes : Buffer.from(legacyHookDecode(bytes).trimStart().replace(/\r\n?/g, '\n'));
    const { text, html, attachments } = await openMail(source, name);
    const { ignored } = this.ticket;
    const tokens = [
      text ? await this.#openText(text, [...places, 'body'], depth, ignored) : [],
      // It says what the text said, so its other lines are not counted twice.
      html
        ? await this.#openHtml(html, [...places, HTML_BODY], depth, text?.trim() ? ignored.forLinks() : ignored)
        : [],
    ];
    for (const file of attachments)
      tokens.push(await this.#open(file.bytes, [...places, shortened(file.name, 80)], depth));
    return tokens.flat();
  }

  async #openPdf(bytes: Uint8Array, places: string[], depth: number, name: string): Promise<TicketToken[]> {
    const { pages, attachments } = await this.scanner.pdf(bytes, name);
    const { ignored } = this.ticket;
    const lines = joinPages(pages.map(({ text }) => text));
    const written = await this.#openText(lines.map(({ text }) => text).join('\n'), places, depth, ignored.forLinks());
    const tokens = [
      written.map((found) => {
        if (found.places !== places) return found;
        return { token: found.token, places: [...places, `page ${lines[(found.line ?? 1) - 1]?.page}`] };
      }),
    ];
    for (const [index, { codes, notes }] of pages.entries()) {
      const page = [...places, `page ${index + 1}`];
      const noted = await this.#openText(notes.join('\n\n'), page, depth, ignored.forLinks());
      tokens.push(withoutLines(noted), await this.#openCodes(codes, page, depth));
    }
    const used = new Set(tokens.flat().map((found) => found.places[places.length]));
    for (const index of pages.keys()) if (!used.has(`page ${index + 1}`)) ignored.add('page');
    for (const file of attachments)
      tokens.push(await this.#open(file.bytes, [...places, shortened(file.name, 80)], depth));
    return tokens.flat();
  }

  async #openCodes(codes: Uint8Array[], places: string[], depth: number): Promise<TicketToken[]> {
    const tokens: TicketToken[][] = [];
    for (const [index, code] of codes.entries()) {
      const place = codes.length > 1 ? `QR code ${index + 1}` : 'QR code';
      tokens.push(await this.#open(code, [...places, place], depth - 1));
    }
    return withoutLines(tokens.flat());
  }
}
