import { Buffer } from 'node:buffer';
import { beginsCbor, CBOR_HEAD_LENGTH, isCborToken } from '../formats/cbor-text';
import { LIMITS, LONGEST_WRAP, SHORTEST_WRAP } from '../limits';
import { tokensInBase64 } from './envelopes';
import { binaryKindOf } from './file-kinds';
import { foundIn, type FoundToken } from './found-token';
import { headerOf, isWord } from './shapes';

export const BASE64 = /^[\w+/-]+={0,2}$/;
const HEX = /^[\da-f]+$/i;
/** As a debugger prints bytes. */
export const SPACED_HEX = /^[\da-f]{2}[ :][\da-f]{2}[\da-f :]*$/i;

/** The bytes that are written in hex, base64 or base64url, if they begin as a token or a file that may hold one. */
export function bytesIn(text: string): Buffer | undefined {
  if (!BASE64.test(text)) return undefined;
  const bytes = Buffer.from(text, HEX.test(text) ? 'hex' : 'base64');
  const isText = /^(eyJ[\w-]{3}|\{\s*"|\[\s*["{])/.test(bytes.toString('latin1', 0, 16));
  return isText || isCborToken(bytes) || binaryKindOf(bytes) ? bytes : undefined;
}

/** JSON in base64 begins as a JWT does, so the gatherer of compact tokens has it. */
export function beginsEncoded(text: string): boolean {
  return (
    text.length >= SHORTEST_WRAP &&
    !text.startsWith('e') &&
    !!bytesIn(text.slice(0, 2 * CBOR_HEAD_LENGTH).replace(/\.$/, ''))
  );
}

/** A block of hex or base64, which may be wrapped over several lines. */
export class EncodedGatherer {
  #text: string;
  #lastLength: number;
  /** Of the two lines before the last. */
  #earlierLengths = [0, 0];
  readonly #start: string;
  readonly isHex: boolean;

  constructor(
    text: string,
    private readonly line: number,
  ) {
    this.#text = text;
    this.#lastLength = text.endsWith('=') ? 0 : text.length;
    this.#start = text.slice(0, SHORTEST_WRAP);
    this.isHex = HEX.test(text);
  }

  takes(text: string, isAfterGap: boolean): boolean {
    if (this.#lastLength > LONGEST_WRAP || !(this.isHex ? HEX : /^[\w+/-]*={0,2}$/).test(text)) return false;
    if (this.#lastLength === 0) return text === '=';
    // The boundary of a mail's part, or the dashes above a signature.
    if (text.startsWith('--') && (text.length < 4 || !/[_-]/.test(this.#text))) return false;
    if (text.length >= SHORTEST_WRAP) return !text.startsWith(this.#start) && !headerOf(text) && !beginsCbor(text);
    // What is left of a block is short, and so is a name.
    const isName = this.isHex ? /^[A-F][a-f]+$/.test(text) : isWord(text);
    const [width, next = 0] = this.#earlierLengths;
    const isAfterEnd = width === next && this.#lastLength < next && /^[A-Za-z]{2,3}$/.test(text);
    return this.#lastLength >= SHORTEST_WRAP && !isAfterGap && !isName && !isAfterEnd;
  }

  /** Whether the first word of a sentence is rather the end of this block. */
  isEndedBy(text: string): boolean {
    const length = this.#text.length + text.length;
    return this.isHex ? length % 2 === 0 : length % 4 !== 1 && !/^(I|It|Is|We|My|The|Can|is|it|and|the)$/.test(text);
  }

  add(text: string): void {
    this.#earlierLengths = [...this.#earlierLengths.slice(1), this.#lastLength];
    this.#lastLength = text.endsWith('=') ? 0 : text.length;
    if (this.#text.length <= LIMITS.tokenLength) this.#text += text;
  }

  finish(): FoundToken[] {
    return foundIn(this.line, this.#text, tokensInBase64(this.#text));
  }
}
