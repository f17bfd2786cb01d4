import { LIMITS } from '../limits';
import type { FoundToken } from './found-token';
import type { Ignored } from './ignored';
import { recognise } from './recognise';
import { explainLink } from './requests';

export interface Sorted extends FoundToken {
  /** It is no token, but a file that is written out in the text. */
  isFile?: true;
}

/** More lines than this between two tokens are no damaged lines of a list. */
const LONGEST_GAP = 1000;
const COPIES_KNOWN = 1000;
/** After so many rows, nobody is writing a letter. */
const LONG_LIST = 8;

/** What a person writes between tokens: a sentence or a name, a joining word, a rule, or an item's number. */
const REMARK = /^\p{Lu}\p{Ll}|^\p{Lo}|\p{L} ?[,.!?]( |$)|^(\S+ ){3}|^(and|or|und|oder|et|ou|[-_=*]{2,}|\d{1,2}[.)])$/u;
/** What a program writes where it had no token. */
const PLACEHOLDER = /^(None|Null|Undefined|False|Not Found|Unauthorized|Forbidden)$|^\w*Error:|^(\w+ ){0,2}Error$/i;

function isRemark({ token }: FoundToken): boolean {
  if (token.length > 1000 || /^[[{<]/.test(token) || PLACEHOLDER.test(token)) return false;
  const isScrap = !token.includes(' ') && /[A-Za-z].*[A-Z\d_]/.test(token);
  return !isScrap && REMARK.test(token);
}

const readsAsWords = (text: string): boolean => /^[\p{L}\p{M}\s,.!?:'’-]+$/u.test(text.slice(0, 1000));

/**
 * Tells the tokens of a text from the rest, in constant memory. In a list, where tokens follow each other line by
 * line, whatever stands between two of them is a damaged line and gets a verdict, unless a person wrote it. In prose
 * only tokens do.
 */
export class TextSorter {
  /** Something was ignored, and no list has begun since. */
  #isProse: boolean;
  #lastLine = -1;
  #rows = 0;
  /** Since the last token, line by line. */
  #between: FoundToken[] = [];
  readonly #seen = new Set<string>();

  /** The text of a `document`, such as a mail, may hold a list too, but its other tokens are never what is asked about. */
  constructor(
    private readonly ignored: Ignored,
    private readonly within: 'file' | 'document',
    private readonly onText: (found: FoundToken) => void,
  ) {
    this.#isProse = within === 'document';
  }

  take(items: FoundToken[]): Sorted[] {
    const sorted: Sorted[] = [];
    for (const item of items) {
      const { token, line } = item;
      const isNext = line - (this.#between.at(-1)?.line ?? this.#lastLine) <= 1;
      // The first rows are looked at in full. After them a batch must not pay for decoding each token twice.
      const isRow = this.#rows > LONG_LIST && this.within === 'file' && isNext && this.#between.length === 0;
      const kind = isRow && token.startsWith('eyJ') && token.includes('.') ? 'token' : recognise(token);
      if (kind === 'text') {
        if (!isNext || this.#between.length >= LONGEST_GAP) this.#ignoreBetween();
        if (isNext || (this.#lastLine < 0 && line === 1)) this.#between.push(item);
        else this.#ignore(item);
        continue;
      }
      const isList = isNext && (this.#lastLine > 0 || this.#between[0]?.line === line);
      const isIntroduced = this.#between.some((found) => found.token.endsWith(':') || explainLink(found.token));
      if (isList && !this.#isProse && !isIntroduced && !item.isAmidWords && !this.#hasRemark())
        sorted.push(...this.#between.splice(0));
      const follows = isList && this.#between.length === 0;
      this.#ignoreBetween();
      if (follows || item.isAmidWords) this.#isProse = item.isAmidWords ?? false;
      this.#rows = follows ? this.#rows + 1 : 1;
      this.#lastLine = line;

      if (kind === 'file') sorted.push({ ...item, isFile: true });
      else if (kind === 'other' && (this.#isProse || this.within === 'document')) this.ignored.add('other');
      else if (this.within === 'file' && this.#isCopy(token)) this.ignored.add('copy');
      else sorted.push(item);
    }
    return sorted;
  }

  /** After a list, words are a greeting. One last line of anything else is a damaged row. */
  end(): Sorted[] {
    const [last, ...more] = this.#between;
    const isRow =
      last && (last.line === this.#lastLine || (this.#rows > 1 && !readsAsWords(last.token) && !this.#hasRemark()));
    if (isRow && more.length === 0 && !this.#isProse && !explainLink(last.token)) return this.#between.splice(0);
    this.#ignoreBetween();
    return [];
  }

  #hasRemark(): boolean {
    return this.#rows <= LONG_LIST && this.#between.some(isRemark);
  }

  /** A reply quotes the token once more. */
  #isCopy(token: string): boolean {
    if (this.#rows > 1) return false;
    if (this.#isProse && this.#seen.has(token)) return true;
    if (this.#seen.size < COPIES_KNOWN && token.length < LIMITS.tokenLength / 16) this.#seen.add(token);
    return false;
  }

  #ignoreBetween(): void {
    for (const item of this.#between.splice(0)) this.#ignore(item);
  }

  #ignore(item: FoundToken): void {
    this.#isProse = true;
    const link = explainLink(item.token);
    if (link) this.ignored.addLink(link);
    else this.onText(item);
  }
}
