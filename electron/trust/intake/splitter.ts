import { CompactGatherer } from './compact-gatherer';
import { FormGatherer, JsonGatherer } from './envelope-gatherers';
import { FORM_START, tokensInProse } from './envelopes';
import { foundAt, LONGEST_DRESSED, SHORTEST_WRAP, type FoundToken } from './found-token';
import { headerOf, OPENS_JSON, TOKEN_ALPHABET, undress, unquoteMail, withoutInvisible } from './shapes';

const FENCE = /^(?:`{3,}|~{3,})[\w+-]{0,20}$/;
// Quoted-printable mail ends each wrapped line with "=".
const SOFT_BREAK = /^[\w.~-]{40,75}=$/;

/**
 * Turns lines into tokens. A line that begins with a JOSE header starts a token, and others continue an unfinished
 * one. Only decoration is dropped: any other line comes out as a token, so that it gets a verdict.
 */
export class TokenSplitter {
  #open?: CompactGatherer | JsonGatherer | FormGatherer;
  #found: FoundToken[] = [];
  #line = 0;

  addLine(raw: string): void {
    this.#line++;
    const isPlain = TOKEN_ALPHABET.test(raw) && !raw.startsWith('~~~');
    const line = isPlain ? raw : unquoteMail(raw);
    if (line === '') return;
    if (!isPlain && FENCE.test(line)) return this.#close();

    if (this.#open instanceof JsonGatherer && this.#open.takes(line)) return this.#addJson(this.#open, line);
    if (isPlain && !(this.#open instanceof FormGatherer)) return this.#addCompact(line);

    // Inside JSON an invisible character may be part of a signed claim, so there it stays.
    const dressed = undress(line);
    if (/^[[{]/.test(dressed)) {
      this.#close();
      const json = (this.#open = new JsonGatherer(this.#line));
      return this.#addJson(json, /[\]}]$/.test(dressed) ? dressed : line.slice(line.indexOf(dressed.charAt(0))));
    }
    if (line.length > LONGEST_DRESSED) {
      this.#close();
      return void this.#found.push(foundAt(this.#line, line));
    }
    const text = undress(withoutInvisible(line));
    if (text !== '')
      this.#addText(SOFT_BREAK.test(text) && !(this.#open instanceof FormGatherer) ? text.slice(0, -1) : text);
  }

  /** The tokens that are known to be whole. */
  take(): FoundToken[] {
    return this.#found.splice(0);
  }

  end(): FoundToken[] {
    this.#close();
    return this.take();
  }

  #addText(text: string): void {
    if (this.#open instanceof FormGatherer && this.#open.takes(text)) return this.#open.add(text);
    if (TOKEN_ALPHABET.test(text)) return this.#addCompact(text);

    // A field of one line turns the breaks of a wrapped token into spaces.
    const pieces = text.split(/\s+>?\s*/);
    const isWrapped = pieces.every(
      (piece, index) => TOKEN_ALPHABET.test(piece) && (piece.length >= SHORTEST_WRAP || index === pieces.length - 1),
    );
    if (isWrapped && OPENS_JSON.test(text)) return pieces.forEach((piece) => this.#addCompact(piece));

    this.#close();
    if (pieces.length === 1 && FORM_START.test(text) && !headerOf(text)) {
      this.#open = new FormGatherer(text, this.#line);
      return;
    }
    // A token with a stray character inside is reported as it stands, and not as its first half.
    const isOneBrokenToken = OPENS_JSON.test(text) && !/[\s,;"]/.test(text);
    const tokens = isOneBrokenToken ? [] : tokensInProse(text);
    for (const token of tokens.slice(0, -1)) this.#found.push(foundAt(this.#line, token));
    const last = tokens.at(-1);
    if (last !== undefined && text.endsWith(last)) this.#addCompact(last);
    else this.#found.push(foundAt(this.#line, last ?? text));
  }

  #addCompact(text: string): void {
    if (this.#open instanceof CompactGatherer && this.#open.takes(text)) {
      const before = this.#open.add(text, this.#line);
      if (before) this.#found.push(before);
      return;
    }
    this.#close();
    this.#open = new CompactGatherer(text, this.#line);
  }

  #addJson(json: JsonGatherer, text: string): void {
    json.add(text);
    if (json.isWhole) this.#close();
  }

  #close(): void {
    for (const found of this.#open?.finish() ?? []) this.#found.push(found);
    this.#open = undefined;
  }
}
