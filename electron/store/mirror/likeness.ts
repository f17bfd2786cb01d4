import { createRequire } from 'node:module';
import { fold } from '@shared/text';
import { sha256 } from '@trust/sha256';

/** The index splits only at ASCII spaces and signs, so these are exactly its words, whatever Unicode it knows. */
export const wordsIn = (text: string): string[] => fold(text).match(/[\p{L}\p{N}]+/gu) ?? [];

const load = createRequire(import.meta.url);
let loaded: ((text: string) => string) | undefined;

/** Its table takes longer to load than a token to verify. */
const unhomoglyph = (text: string): string => (loaded ??= load('unhomoglyph') as (text: string) => string)(text);

/**
 * The same for texts that a reader would take for each other: case, accents, spacing, punctuation and Unicode's
 * confusables (UTS 39) aside. Capitals are mapped first, as some resemble a letter that their lower case does not.
 */
export function likenessOf(text: string): string {
  if (!text) return '';
  const lowered = wordsIn(unhomoglyph(text.normalize('NFKD'))).join('');
  return wordsIn(unhomoglyph(lowered)).join('').replaceAll('i', 'l');
}

/** An identifier is found with its scheme or without. */
export function likenessesOf(name: string | undefined, identifiers: readonly string[] = []): string[] {
  const numbers = identifiers.map((identifier) => identifier.slice(identifier.indexOf(':') + 1));
  return [...new Set([name ?? '', ...identifiers, ...numbers].map(likenessOf))].filter(Boolean);
}

/** One word of the search index. Nobody's search can match it, as no typed word starts with this sign. */
export const likenessWord = (likeness: string): string => `§${sha256(likeness).slice(0, 16)}`;
