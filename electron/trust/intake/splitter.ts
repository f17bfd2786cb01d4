import { SHORTEST_WRAP } from '../limits';
import { CompactGatherer } from './compact-gatherer';
import { BASE64, beginsEncoded, EncodedGatherer, SPACED_HEX } from './encoded';
import { FormGatherer, JsonGatherer } from './envelope-gatherers';
import { FORM_START } from './envelopes';
import { foundAt, LONGEST_DRESSED, type FoundToken } from './found-token';
import { beginsToken, wordsOf } from './prose';
import { headerOf, OPENS_JSON, TOKEN_ALPHABET, undress, unquoteMail, withoutInvisible } from './shapes';

const FENCE = /^(?:`{3,}|~{3,})[\w+-]{0,20}$/;
// Quoted-printable mail ends each wrapped line with "=".
const SOFT_BREAK = /^(?:[\w.~-]{40,75}|(?=.{70,75}=$).* .*[\w.~-])=$/;
/** A line of prose may begin with a bracket too, as in "[EXTERNAL]" or a chat's "[10:32]". */
const JSON_START = /^(?:\{\s*(?:["}]|$)|\[\s*(?:["{[\]]|$))/;
/** A signed document that begins in the middle of a sentence. */
const DOCUMENT_START = /\{\s{0,9}(?:"(?:@context|payload|protected|log)"|$)/;
const AFTER_TOKEN = /^[\s"'`”’»)\]>,;:!?.*]/;
/** By punctuation, or by a line's end as a log or rich text writes it. */
const CLOSED_TOKEN = /^(?:[\w.~-]+|[\w+/]+={0,2})(?:["'`”’»)\]>:!?.*]{1,6}|\\(?:r\\n|n|par|line))$/;

/**
 * Turns lines into tokens. A line that begins with a JOSE header starts a token, and others continue an unfinished
 * one. Only decoration, and the words around a token, are dropped: any other line comes out as it is.
 */
export class TokenSplitter {
  #open?: CompactGatherer | JsonGatherer | FormGatherer | EncodedGatherer;
  #found: FoundToken[] = [];
  #line = 0;
  #lastFilledLine = 0;
  #isAfterGap = false;
  #isAmidWords = false;
  /** Of a line of prose, and for the length of the next line as `#carried`. */
  #lastWord = '';
  #carried = '';

  addLine(raw: string): void {
    this.#line++;
    const isPlain = TOKEN_ALPHABET.test(raw) && !raw.startsWith('~~~');
    const line = isPlain ? raw : unquoteMail(raw);
    if (line === '') return;
    this.#isAfterGap = this.#line > this.#lastFilledLine + 1;
    this.#lastFilledLine = this.#line;
    [this.#carried, this.#lastWord] = [this.#isAfterGap ? '' : this.#lastWord, ''];
    if (!isPlain && FENCE.test(line)) return this.#close();

    if (this.#open instanceof JsonGatherer && this.#open.takes(line)) return this.#addJson(this.#open, line);
    if (isPlain && !(this.#open instanceof FormGatherer)) return this.#addPiece(line);

    // Inside JSON an invisible character may be part of a signed claim, so there it stays.
    const dressed = undress(line);
    if (JSON_START.test(dressed)) {
      this.#close();
      const json = (this.#open = new JsonGatherer(this.#line));
      return this.#addJson(json, /[\]}]$/.test(dressed) ? dressed : line.slice(line.indexOf(dressed.charAt(0))));
    }
    if (line.length > LONGEST_DRESSED) {
      this.#close();
      return void this.#found.push(foundAt(this.#line, line));
    }
    const start = line.search(DOCUMENT_START);
    const text = undress(withoutInvisible(start < 0 ? line : line.slice(0, start)));
    const isSoftBreak = SOFT_BREAK.test(text) && !this.#formTaking(text);
    if (text !== '') this.#addText(isSoftBreak ? text.slice(0, -1) : text);
    if (start < 0) return;
    this.#close();
    this.#addJson((this.#open = new JsonGatherer(this.#line)), line.slice(start));
  }

  /** The tokens that are known to be whole. */
  take(): FoundToken[] {
    // The last line may yet turn out to begin one.
    return this.#found.splice(0, this.#found.length - (this.#lastWord ? 1 : 0));
  }

  end(): FoundToken[] {
    this.#close();
    return this.#found.splice(0);
  }

  #formTaking(text: string): FormGatherer | undefined {
    const open = this.#open;
    return open instanceof FormGatherer && !this.#isAfterGap && open.takes(text) ? open : undefined;
  }

  #addText(text: string): void {
    const form = this.#formTaking(text);
    if (form) return form.add(text);
    if (SPACED_HEX.test(text) && this.#addHex(text.replace(/[ :]/g, ''))) return;
    if (TOKEN_ALPHABET.test(text) || this.#isBase64(text)) return this.#addPiece(text);

    // A field of one line turns the breaks of a wrapped token into spaces.
    const pieces = text.split(/\s+>?\s*/);
    const isWrapped = pieces.every(
      (piece, index) => TOKEN_ALPHABET.test(piece) && (piece.length >= SHORTEST_WRAP || index === pieces.length - 1),
    );
    if (isWrapped && OPENS_JSON.test(text)) return pieces.forEach((piece) => this.#addPiece(piece));

    const rest = this.#endOpenWith(text);
    this.#close();
    if (rest !== text) return void this.#addProse(rest);
    if (pieces.length === 1 && FORM_START.test(text) && !headerOf(text)) {
      this.#open = new FormGatherer(text, this.#line);
      return;
    }
    // A token with a stray character inside is reported as it stands, and not as its first half.
    const isOneBrokenToken = OPENS_JSON.test(text) && !/[\s,;"]/.test(text) && !CLOSED_TOKEN.test(text);
    if (!isOneBrokenToken && this.#addProse(text)) return;
    this.#found.push(foundAt(this.#line, text));
    const end = SPACED_HEX.test(text) ? this.#carried + text.replace(/[ :]/g, '') : text;
    this.#lastWord = /[\w+/-]*$/.exec(end.slice(-100))?.[0] ?? '';
  }

  #isBase64(text: string): boolean {
    const open = this.#open;
    if (open instanceof EncodedGatherer && open.takes(text, this.#isAfterGap)) return true;
    const mayBeJson = OPENS_JSON.test(text) || (open instanceof CompactGatherer && open.mayBeBase64);
    return BASE64.test(text) && (mayBeJson || beginsEncoded(text) || beginsEncoded(this.#carried + text));
  }

  #addHex(digits: string): boolean {
    const isOpen = this.#open instanceof EncodedGatherer && this.#open.isHex;
    // Sixteen bytes a line may be too few to tell what they begin.
    const isHex = isOpen || beginsEncoded(digits) || beginsEncoded(this.#carried + digits);
    if (isHex) this.#addPiece(digits);
    return isHex;
  }

  /** The end of a wrapped token may share its line with the rest of the sentence, which is given back. */
  #endOpenWith(text: string): string {
    const open = this.#open;
    const start = open instanceof CompactGatherer ? /^[\w.~+/-]*={0,2}/ : /^[\w+/-]*={0,2}/;
    const [run = ''] = start.exec(text) ?? [];
    const piece = /[+/]/.test(run) ? run.replace(/\.$/, '') : run;
    const rest = text.slice(piece.length);
    if (piece === '' || !AFTER_TOKEN.test(rest)) return text;
    const isWrapped = open instanceof CompactGatherer || open instanceof EncodedGatherer;
    if (!isWrapped || !open.takes(piece, this.#isAfterGap) || !open.isEndedBy(piece)) return text;
    this.#addPiece(piece);
    return rest;
  }

  /** Whether the line holds anything like a token. Its last word may go on in the next line. */
  #addProse(text: string): boolean {
    const words = wordsOf(text);
    const isSentence = words.length > 0 && /\p{L}[,:]? \p{L}/u.test(text);
    for (const { word, isLast, isLink } of words) {
      this.#close();
      if (isLink) this.#open = new FormGatherer(word, this.#line);
      else this.#addPiece(word);
      this.#isAmidWords = isSentence;
      if (!isLast) this.#close();
    }
    return words.length > 0;
  }

  #addPiece(text: string): void {
    const open = this.#open;
    if (open instanceof EncodedGatherer) {
      const piece = text.endsWith('.') ? text.slice(0, -1) : text;
      if (open.takes(piece, this.#isAfterGap)) {
        open.add(piece);
        return piece === text ? undefined : this.#close();
      }
    } else if (open instanceof CompactGatherer && open.takes(text, this.#isAfterGap)) {
      const before = open.add(text, this.#line);
      if (before) this.#found.push(before);
      return;
    }
    this.#close();
    // A hard wrap may fall among the first letters of a token, before it can be known for one.
    const joined =
      this.#carried && !beginsToken(text) && beginsToken(this.#carried + text) ? this.#carried + text : text;
    const line = joined === text ? this.#line : (this.#found.pop()?.line ?? this.#line);
    if (!beginsEncoded(joined)) this.#open = new CompactGatherer(joined, line);
    else this.#open = new EncodedGatherer(joined.replace(/\.$/, ''), line);
  }

  #addJson(json: JsonGatherer, text: string): void {
    const rest = json.add(text);
    if (!json.isWhole) return;
    this.#close();
    if (rest.length <= LONGEST_DRESSED) this.#addProse(rest);
  }

  #close(): void {
    for (const found of this.#open?.finish() ?? [])
      this.#found.push(this.#isAmidWords ? { ...found, isAmidWords: true } : found);
    this.#isAmidWords = false;
    this.#open = undefined;
  }
}
