import { isObject, listOf } from '../../json';
import type { JsonObject } from '../../records';
import { says, type Words } from '../../words';

/*
 * A proof does not cover a document's contexts. Its holder can swap them for others, in which "Passport" stands for
 * the IRI that the issuer signed as "Diploma". So a term from such a context counts only if it is its IRI's own name.
 */

/** What each term may stand for. Scopes are ignored, so a term that is defined twice has two meanings. */
type Meanings = Map<string, string[]>;

/** These apply to every name, used or not. */
const DEFAULTS = ['@vocab', '@base'];
const ALIASES = new Map([
  ['id', '@id'],
  ['type', '@type'],
]);
/** As a prefix, one of these would turn an identifier into another. */
const SCHEMES = ['did', 'urn'];

/** The first name in the document that its own contexts, or the `others`, make stand for something else. */
export function explainRenamed(document: JsonObject, others: unknown[] = []): Words | undefined {
  const meanings: Meanings = new Map();
  const used = new Set(DEFAULTS);
  for (const context of others) define(context, meanings);
  collect(document, used, meanings);

  // A definition may rest on other terms. They join the set, and the loop reaches them too.
  const prefixes = new Set<string>();
  for (const name of used) {
    const prefix = /^([^\s:]+):\S*$/.exec(name)?.[1];
    const uses: [string, typeof isOwnName][] = [[name, isOwnName]];
    if (prefix !== undefined && !prefixes.has(prefix)) uses.push([prefix, isWholePrefix]);
    if (prefix !== undefined) prefixes.add(prefix);
    for (const [term, isFaithful] of uses) {
      for (const iri of meanings.get(term) ?? []) {
        if (!isFaithful(term, iri)) return says`"${{ name: term }}" stand for ${{ found: iri }}`;
        used.add(iri);
      }
    }
  }
  return undefined;
}

function define(context: unknown, meanings: Meanings): void {
  for (const [term, definition] of listOf(context).filter(isObject).flatMap(Object.entries)) {
    const iri: unknown = isObject(definition) ? (definition['@id'] ?? definition['@reverse'] ?? term) : definition;
    if (isObject(definition)) define(definition['@context'], meanings);
    if (typeof iri !== 'string' || (term.startsWith('@') && !DEFAULTS.includes(term))) continue;
    if (meanings.has(term)) meanings.get(term)?.push(iri);
    else meanings.set(term, [iri]);
  }
}

function collect(value: unknown, used: Set<string>, meanings: Meanings): void {
  if (typeof value === 'string') used.add(value);
  else if (Array.isArray(value)) for (const item of value) collect(item, used, meanings);
  else if (isObject(value)) {
    for (const [name, child] of Object.entries(value)) {
      used.add(name);
      if (name === '@context') define(child, meanings);
      else collect(child, used, meanings);
    }
  }
}

function isOwnName(term: string, iri: string): boolean {
  if (DEFAULTS.includes(term)) return term === '@vocab' && isWholePrefix(term, iri);
  return iri.startsWith('@') ? ALIASES.get(term) === iri : localName(iri) === localName(term);
}

/** A prefix that stops short of a "/", "#" or ":" swallows the start of each name. */
function isWholePrefix(term: string, iri: string): boolean {
  return /[/#:]$/.test(iri) && !SCHEMES.includes(term);
}

function localName(iri: string): string {
  return iri.slice(Math.max(...['/', '#', ':'].map((mark) => iri.lastIndexOf(mark))) + 1);
}
