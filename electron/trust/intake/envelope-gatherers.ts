import { parseJson } from '../json';
import { LIMITS, LONGEST_WRAP, SHORTEST_WRAP } from '../limits';
import { tokensInForm, tokensInJson } from './envelopes';
import { foundIn, type FoundToken } from './found-token';
import { headerOf, isWord, OPENS_JSON, TOKEN_ALPHABET } from './shapes';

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

  /** Gives the words that follow the document's end on this line. */
  add(line: string): string {
    let text = line;
    for (let index = 0; index < text.length; index++) {
      const character = text[index];
      if (this.#isEscaped) this.#isEscaped = false;
      else if (character === '"') this.#isInString = !this.#isInString;
      else if (this.#isInString) this.#isEscaped = character === '\\';
      else if (character === '[' || character === '{') this.#depth++;
      else if ((character === ']' || character === '}') && --this.#depth === 0) {
        const next = /[[{\]}]/g;
        next.lastIndex = index + 1;
        if (!next.test(line)) text = line.slice(0, index + 1);
      }
    }
    if (this.#text.length <= LIMITS.envelopeLength) this.#text += text;
    return line.slice(text.length);
  }

  finish(): FoundToken[] {
    const text = this.#text.replace(/[,;]$/, '');
    const value = text.length > LIMITS.envelopeLength ? undefined : parseJson(text);
    return foundIn(this.line, text, value === undefined ? [] : tokensInJson(value));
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
    return (
      isFull &&
      !isAnother &&
      !(second === undefined && isWord(text)) &&
      !/[\s{]/.test(text) &&
      this.#lines.length * SHORTEST_WRAP < LIMITS.tokenLength
    );
  }

  add(text: string): void {
    this.#lines.push(text);
  }

  finish(): FoundToken[] {
    const text = this.#lines.join('');
    return foundIn(this.line, text, tokensInForm(text));
  }
}
