import { messageOf, TrustdeskError, type ErrorCode } from '@shared/errors/index';
import type { Facts } from '@shared/facts';
import { plural, revealInvisible, shortened } from '@shared/text';
import { isoOf } from './time';

/** A finding's sentence, or a part of one, with the things that it names. */
export class Phrase {
  constructor(
    readonly message: string,
    readonly facts?: Facts,
  ) {}

  toString(): string {
    return this.message;
  }
}

/** A plain string names nothing in particular. */
export type Words = string | Phrase;

/** One fact, as the token or the registry has it. A date may be in seconds. */
type Named = { [Name in Exclude<keyof Facts, 'inner'>]?: unknown } & { inner?: Facts['inner'] & Worded };

/** Words a finding and gives its facts, from one template: says`The key "${{ keyId }}" of ${{ did }} has ended.` */
export function says(literals: TemplateStringsArray, ...parts: (Words | Named)[]): Phrase {
  let text = literals[0] ?? '';
  let facts: Facts | undefined;
  for (const [index, part] of parts.entries()) {
    const phrase = typeof part === 'string' || part instanceof Phrase ? part : phraseOf(part);
    text += `${phrase}${literals[index + 1]}`;
    if (phrase instanceof Phrase && phrase.facts) facts = { ...facts, ...phrase.facts };
  }
  return new Phrase(text, facts);
}

const MOST_LISTED = 10;
const DATES: (keyof Facts)[] = ['date', 'issuedAt', 'since', 'timestamp', 'until'];

function phraseOf(named: Named): Words {
  if (named.inner) {
    const { message, code, field, facts } = named.inner;
    return new Phrase(message, { inner: { code, ...(field && { field }), ...(facts && { facts }) } });
  }
  const [name, value] = Object.entries(named)[0] as [keyof Facts, unknown];
  if (value === undefined) return shown(value);
  if (name === 'types' || name === 'hosts') {
    const items = (value as unknown[]).slice(0, MOST_LISTED).map(shown);
    const more = (value as unknown[]).length > MOST_LISTED ? ['…'] : [];
    return new Phrase([...items, ...more].join(name === 'types' ? ' with ' : ', '), { [name]: items });
  }

  const fact = typeof value !== 'number' ? shown(value) : DATES.includes(name) ? isoOf(value) : value;
  // These may be any JSON, so the sentence tells the text "5" from the number.
  const isQuoted = typeof value === 'string' && (name === 'found' || name === 'expected');
  return new Phrase(isQuoted ? `"${fact}"` : String(fact), { [name]: fact });
}

/** A number with its noun, such as "1,000 characters". */
export const counted = (facts: Pick<Facts, 'count' | 'limit'>, one: string, many?: string): Phrase =>
  new Phrase(plural(facts.count ?? facts.limit ?? 0, one, many), facts);

/** A phrase, or a check, a warning or an audit's finding. */
export type Worded = Pick<Phrase, 'message' | 'facts'>;

export function messageAndFacts(words: string | Worded): Worded {
  if (typeof words === 'string') return { message: words };
  return { message: words.message, ...(words.facts && { facts: words.facts }) };
}

/** Thrown by a decoder. Whoever makes a finding of it keeps its facts, with `wordsOf`. */
export class WordedError extends TrustdeskError {
  constructor(
    code: ErrorCode,
    readonly words: Words,
  ) {
    super(code, String(words));
  }
}

export const wordsOf = (error: unknown): Words => (error instanceof WordedError ? error.words : messageOf(error));

/** `what` is the sentence's start, such as "The token has", and `things` are what was counted. */
export const overLimit = (what: Words, limit: number, things: string): WordedError =>
  new WordedError('LIMIT_EXCEEDED', says`${what} more than ${{ limit }} ${things}.`);

const LONGEST_SHOWN = 200;

/** A value from a token, fit for a message: short, on one line, with nothing invisible. */
export function shown(value: unknown): string {
  const text = typeof value === 'string' ? value : (JSON.stringify(value) ?? 'nothing');
  return text.length <= LONGEST_SHOWN && /^[ -~]*$/.test(text) ? text : revealInvisible(shortened(text, LONGEST_SHOWN));
}

/** For a reason that others wrote, which may or may not end in a full stop. */
export const sentence = (text: string): string => (/[.!?]$/.test(text) ? text : `${text}.`);
