import { Buffer } from 'node:buffer';
import { beginsCbor, isUnwrappedCbor } from '../formats/cbor-text';
import { isObject, parseJson } from '../json';
import { readJsonPart } from '../jws/decode';
import { LIMITS, LONGEST_WRAP, SHORTEST_WRAP } from '../limits';
import type { JsonObject } from '../records';
import { tokensInBase64 } from './envelopes';
import { foundAt, foundIn, type FoundToken } from './found-token';
import { headerOf, isSignatureLength, isWord, OPENS_JSON, withoutFullStop } from './shapes';

const MOST_STARTS = 16;
/** Of a JWE's last part, in characters, where it is not 22. */
const TAG_LENGTHS: Record<string, number> = { 'A192CBC-HS384': 32, 'A256CBC-HS512': 43 };

/** A compact token, which may be wrapped over several lines. Each line is looked at once, however many follow. */
export class CompactGatherer {
  #text: string;
  #lastLine: string;
  #opensJson: boolean;
  /** Most tokens are one line, which need not be scanned at all. */
  #isScanned = false;
  /** Of the JWS that is being read: in an SD-JWT, another may follow a `~`. */
  #dots = 0;
  #header: JsonObject | undefined;
  /** Since the last dot or `~`. */
  #part = '';
  /** Lines within `#part` that may begin a header. Whether one does is known at the next dot. */
  #starts: { offset: number; line: number }[] = [];

  constructor(
    text: string,
    private line: number,
  ) {
    this.#text = this.#lastLine = text;
    this.#opensJson = OPENS_JSON.test(text);
  }

  /** Whether a line of the token alphabet may belong to this token. */
  takes(text: string, isAfterGap: boolean): boolean {
    const header = headerOf(text);
    if (header) return header.typ === 'kb+jwt' && this.#lastLine.endsWith('~');
    if (beginsCbor(text) || (!this.#opensJson && isUnwrappedCbor(this.#lastLine))) return false;
    if (!this.#opensJson && this.#lastLine.length < 2 * SHORTEST_WRAP) return false;
    if (text.startsWith('~')) return true;
    // A disclosure begins with "[" and a key-binding JWT with "{".
    if (this.#lastLine.endsWith('~')) return /^(W[wy13]|e[yw3]|[We]$)/.test(text);
    this.#scanFirstLine();
    if (this.#isWhole(this.#dots, this.#part.length)) return false;
    const hasFullStop = this.#lastLine.endsWith('~.') || this.#dots > (!this.#header ? 0 : this.#header.enc ? 4 : 2);
    if (hasFullStop && this.#lastLine.endsWith('.')) return false;
    if (this.#lastLine.length > LONGEST_WRAP && !this.#text.includes('~')) return this.#continuesLongLine(text);
    return !(isAfterGap && isWord(text)) || this.isEndedBy(text);
  }

  /** JSON in base64 has no dot, and may have characters that a token has not. */
  get mayBeBase64(): boolean {
    return this.#opensJson && !this.#lastLine.endsWith('=') && !this.#text.includes('.');
  }

  isEndedBy(line: string): boolean {
    this.#scanFirstLine();
    const text = line.replace(/\.$/, '');
    if (text.endsWith('~')) return true;
    if (this.mayBeBase64 && !text.includes('.'))
      return parseJson(Buffer.from(this.#text + text, 'base64').toString()) !== undefined;
    const parts = text.slice(text.lastIndexOf('~') + 1).split('.');
    if (text.includes('~')) return parts.length === 3;
    const length = (parts.length === 1 ? this.#part.length : 0) + (parts.at(-1)?.length ?? 0);
    return this.#isWhole(this.#dots + parts.length - 1, length);
  }

  #isWhole(dots: number, lastPart: number): boolean {
    const { alg, enc } = this.#header ?? {};
    if (typeof enc === 'string') return dots === 4 && lastPart === (TAG_LENGTHS[enc] ?? 22);
    return dots === 2 && isSignatureLength(alg, lastPart);
  }

  /** So long a line is seldom wrapped, and mostly a row of a list: two damaged rows must not become one token. */
  #continuesLongLine(text: string): boolean {
    if (this.#header?.enc !== undefined) return true;
    if (!text.includes('.') || this.#dots === 0)
      return text.length >= SHORTEST_WRAP || (this.isEndedBy(text) && !isWord(text));
    return this.#dots === 1 && isObject(readJsonPart(this.#part + text.slice(0, text.indexOf('.'))));
  }

  /** Gives the token before, if this line shows that a new one had begun. */
  add(text: string, line: number): FoundToken | undefined {
    this.#scanFirstLine();
    this.#lastLine = text;
    if (this.#text.length > LIMITS.tokenLength) return undefined;
    if (OPENS_JSON.test(text) && this.#starts.length < MOST_STARTS)
      this.#starts.push({ offset: this.#part.length, line });
    const before = text.includes('.') ? this.#splitOff(text) : undefined;
    this.#text += text;
    this.#scan(text);
    return before;
  }

  finish(): FoundToken[] {
    const text = withoutFullStop(this.#text);
    return foundIn(this.line, text, text.includes('.') ? [] : tokensInBase64(text));
  }

  #splitOff(text: string): FoundToken | undefined {
    const start = this.#starts.find(({ offset }) => {
      const header = headerOf(this.#part.slice(offset) + text);
      return header !== undefined && header.typ !== 'kb+jwt';
    });
    if (!start) return undefined;
    const begun = this.#part.slice(start.offset);
    const before = foundAt(this.line, this.#text.slice(0, this.#text.length - begun.length));
    [this.#text, this.#part, this.line, this.#dots, this.#opensJson] = [begun, begun, start.line, 0, true];
    return before;
  }

  #scanFirstLine(): void {
    if (!this.#isScanned) this.#scan(this.#text);
    this.#isScanned = true;
  }

  #scan(text: string): void {
    for (const piece of text.split(/([.~])/)) {
      if (piece !== '.' && piece !== '~') {
        this.#part += piece;
        continue;
      }
      if (piece === '.' && this.#dots === 0) this.#header = headerOf(`${this.#part}.`);
      this.#dots = piece === '.' ? this.#dots + 1 : 0;
      [this.#part, this.#starts] = ['', []];
    }
  }
}
