import { beginsCbor, isUnwrappedCbor } from '../formats/cbor-text';
import { LIMITS } from '../limits';
import { tokensInBase64 } from './envelopes';
import { foundAt, foundIn, SHORTEST_WRAP, type FoundToken } from './found-token';
import { headerOf, isSignatureLength, OPENS_JSON } from './shapes';

const MOST_STARTS = 16;

/** A compact token, which may be wrapped over several lines. Each line is looked at once, however many follow. */
export class CompactGatherer {
  #text: string;
  #lastLine: string;
  #opensJson: boolean;
  /** Most tokens are one line, which need not be scanned at all. */
  #isScanned = false;
  /** Of the JWS that is being read: in an SD-JWT, another may follow a `~`. */
  #dots = 0;
  #alg: unknown;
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
  takes(text: string): boolean {
    const header = headerOf(text);
    if (header) return header.typ === 'kb+jwt' && this.#lastLine.endsWith('~');
    if (beginsCbor(text) || (!this.#opensJson && isUnwrappedCbor(this.#lastLine))) return false;
    if (!this.#opensJson && this.#lastLine.length < 2 * SHORTEST_WRAP) return false;
    if (text.startsWith('~')) return true;
    // A disclosure begins with "[" and a key-binding JWT with "{".
    if (this.#lastLine.endsWith('~')) return /^[We]/.test(text);
    this.#scanFirstLine();
    return !(this.#dots === 2 && isSignatureLength(this.#alg, this.#part.length));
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
    const text = this.#text;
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
      if (piece === '.' && this.#dots === 0) this.#alg = headerOf(`${this.#part}.`)?.alg;
      this.#dots = piece === '.' ? this.#dots + 1 : 0;
      [this.#part, this.#starts] = ['', []];
    }
  }
}
