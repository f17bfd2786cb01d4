import { parseJson } from '../json';
import { LIMITS } from '../limits';
import { tokensInBase64, tokensInForm, tokensInJson } from './envelopes';
import { endsWithSignature, headerOf, OPENS_JSON, TOKEN_ALPHABET } from './shapes';

export interface FoundToken {
  /** Clean, or whatever stood where a token should: the verifier says what is wrong with it. */
  token: string;
  /** Where it begins, from 1. */
  line: number;
}

/** No mail program wraps lines shorter than this, and none leaves a line longer than `LONGEST_WRAP`. */
const SHORTEST_WRAP = 20;
const LONGEST_WRAP = 1000;

/** Enough of something too long for the verifier to refuse it as such. */
export const clipped = (text: string): string => text.slice(0, LIMITS.tokenLength + 1);

const at = (line: number, tokens: string[], otherwise: string): FoundToken[] =>
  (tokens.length > 0 ? tokens : [otherwise]).map((token) => ({ token: clipped(token), line }));

/** A compact token, which may be wrapped over several lines. */
export class CompactGatherer {
  #text: string;
  /** Lines since the last dot that may begin a header. Which one does is known at the next dot. */
  #starts: { offset: number; line: number }[] = [];
  #lastLength: number;
  /** No signature is longer than a line may be, so past that there is no need to look for one. */
  #sinceDot = 0;

  constructor(
    text: string,
    private line: number,
  ) {
    this.#text = text;
    this.#lastLength = text.length;
  }

  /** Whether a line of the token alphabet may belong to this token. */
  takes(text: string): boolean {
    const header = headerOf(text);
    if (header) return header.typ === 'kb+jwt' ? this.#text.endsWith('~') : this.#endsAfterHeader();
    if (!OPENS_JSON.test(this.#text) && this.#lastLength < 2 * SHORTEST_WRAP) return false;
    if (text.startsWith('~') || this.#text.length > LIMITS.tokenLength) return true;
    if (this.#text.endsWith('~')) return /^[We]/.test(text);
    return !(this.#sinceDot <= LONGEST_WRAP && endsWithSignature(this.#text));
  }

  #endsAfterHeader(): boolean {
    return this.#text.indexOf('.') === this.#text.length - 1;
  }

  /** Gives the token before, if this line shows that a new one had begun. */
  add(text: string, line: number): FoundToken[] {
    const offset = this.#text.length;
    this.#lastLength = text.length;
    if (offset > LIMITS.tokenLength) return [];
    if (OPENS_JSON.test(text) && this.#starts.length < 16) this.#starts.push({ offset, line });
    this.#text += text;
    const dot = text.lastIndexOf('.');
    this.#sinceDot = dot < 0 ? this.#sinceDot + text.length : text.length - dot;
    if (dot < 0) return [];

    const start = this.#starts.splice(0).find(({ offset: from }) => {
      const header = headerOf(this.#text.slice(from));
      return header && header.typ !== 'kb+jwt' && this.#text.indexOf('.') !== from - 1;
    });
    if (!start) return [];
    const before = { token: this.#text.slice(0, start.offset), line: this.line };
    [this.#text, this.line] = [this.#text.slice(start.offset), start.line];
    return [before];
  }

  finish(): FoundToken[] {
    const text = this.#text;
    return at(this.line, text.includes('.') ? [] : tokensInBase64(text), text);
  }
}

/** A JSON document, read until its brackets close. */
export class JsonGatherer {
  #text = '';
  #depth = 0;
  #isInString = false;
  #isEscaped = false;

  constructor(private readonly line: number) {}

  get isWhole(): boolean {
    return this.#depth <= 0 && !this.#isInString;
  }

  /** A document that was cut off must not swallow the tokens after it. */
  takes(text: string): boolean {
    if (TOKEN_ALPHABET.test(text))
      return !(this.#isInString ? text.length > LONGEST_WRAP && headerOf(text) : OPENS_JSON.test(text));
    return !(this.#isInString && text.startsWith('{"') && parseJson(text) !== undefined);
  }

  add(text: string): void {
    for (const [character] of text.matchAll(/\\.?|["[\]{}]/gs)) {
      if (this.#isEscaped && text.startsWith(character)) this.#isEscaped = false;
      else if (character === '"') this.#isInString = !this.#isInString;
      else if (character === '\\') this.#isEscaped = true;
      else if (!this.#isInString && character.length === 1) this.#depth += '[{'.includes(character) ? 1 : -1;
    }
    if (!text.endsWith('\\')) this.#isEscaped = false;
    if (this.#text.length <= LIMITS.envelopeLength) this.#text += text;
  }

  finish(): FoundToken[] {
    const text = this.#text.replace(/[,;]$/, '');
    const value = text.length > LIMITS.envelopeLength ? undefined : parseJson(text);
    return at(this.line, value === undefined ? [] : tokensInJson(value), text);
  }
}

/** A form body or a URL, which may be wrapped too. */
export class FormGatherer {
  readonly #lines: string[];

  constructor(
    text: string,
    private readonly line: number,
  ) {
    this.#lines = [text];
  }

  takes(text: string): boolean {
    const [first = '', second] = this.#lines;
    const last = this.#lines.at(-1) ?? '';
    const isFull = last.length >= Math.max(SHORTEST_WRAP, second?.length ?? 0) && last.length <= LONGEST_WRAP;
    const isAnother = text.startsWith(first.slice(0, 9)) || (headerOf(text) !== undefined && !/(=|%22)$/.test(last));
    return isFull && !isAnother && !/[\s{]/.test(text) && this.#lines.length * SHORTEST_WRAP < LIMITS.tokenLength;
  }

  add(text: string): void {
    this.#lines.push(text);
  }

  finish(): FoundToken[] {
    const text = this.#lines.join('');
    return at(this.line, tokensInForm(text), text);
  }
}
