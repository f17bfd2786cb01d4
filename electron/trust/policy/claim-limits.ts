import { isDeepStrictEqual } from 'node:util';
import { jsonpath, JSONPathEnvironment, JSONPathNode, type JSONPathQuery, type JSONValue } from 'json-p3';
import { orNothing } from '@shared/errors';
import { isObject, listOf, textOf } from '../json';
import type { JsonObject } from '../records';

type Segment = JSONPathQuery['segments'][number];
type Selector = Segment['selectors'][number];

export const paths = new JSONPathEnvironment();
// These run a list's regular expression on a stranger's text.
for (const name of ['match', 'search']) paths.functionRegister.delete(name);

const { FilterSelector, NameSelector, WildcardSelector } = jsonpath.selectors;

/** The path that a claim's name may have been meant as, such as `access.role`. Undefined for a plain name. */
export function pathInName(name: string): string | undefined {
  if (/^\$[.[]/.test(name)) return name;
  if (/^[\p{L}\w.*-]+\[|\[(\*|\d+|[?'"].*)\]/u.test(name)) return `$.${name}`;
  if (!name.includes('.')) return undefined;
  return `$${name.split('.').reduce((path, key) => `${path}[${key === '*' ? key : JSON.stringify(key)}]`, '')}`;
}

const itemsOf = (value: unknown): unknown[] => [value].flat(Infinity);
const isScalar = (value: unknown): boolean => typeof value !== 'object';

function resolve(step: Segment | Selector, value: unknown, root: unknown): unknown[] {
  const node = new JSONPathNode(value as JSONValue, [], root as JSONValue);
  return ('selectors' in step ? step.resolve([node]) : step.resolve(node)).map((found) => found.value);
}

/** A filter that compares a member misses a list there, in which an application may still find what it looks for. */
function evades(filter: Selector, item: unknown): boolean {
  const text = filter.toString();
  const isCompared = (key: string) => [`@.${key} `, `@['${key}']`].some((form) => `${text} `.includes(form));
  return isObject(item) && Object.keys(item).some((key) => Array.isArray(item[key]) && isCompared(key));
}

/** As JSONPath selects, but a value and a list of one are alike, as they are to JSON-LD and to many applications. */
function select(selector: Selector, value: unknown, root: unknown): unknown[] {
  if (selector instanceof NameSelector) return itemsOf(value).flatMap((item) => resolve(selector, item, root));
  const own = resolve(selector, value, root);
  if (selector instanceof FilterSelector) {
    const items = itemsOf(value);
    return [...own, ...resolve(selector, items, root), ...items.filter((item) => evades(selector, item))];
  }
  return Array.isArray(value) || value === null ? own : [...own, ...resolve(selector, [value], root)];
}

function pathHolds({ segments }: JSONPathQuery, root: unknown, isAllowed: (value: unknown) => boolean): boolean {
  const isWhollyAllowed = (value: unknown) => isAllowed(value) || (Array.isArray(value) && value.every(isAllowed));
  // `named` are the values that the path names for sure. Others were only passed in a search, and may have any shape.
  let values = [root];
  let named = [root];
  for (const segment of segments) {
    if (segment.toString().startsWith('..')) {
      [values, named] = [[...new Set(values.flatMap((value) => resolve(segment, value, root)))], []];
      continue;
    }
    const { selectors } = segment;
    const step = (from: unknown[]) => [
      ...new Set(from.flatMap((value) => selectors.flatMap((selector) => select(selector, value, root)))),
    ];
    if (selectors.some((selector) => selector instanceof NameSelector)) {
      // Such as `roles: "ADMIN"` where roles have names: the claim is there, and the limit cannot be applied to it.
      if (itemsOf(named).some(isScalar)) return false;
      named = step(named);
    } else named = step(named.map((value) => (Array.isArray(value) ? value : [value])));
    if (segment === segments.at(-1) && selectors.every((selector) => selector instanceof WildcardSelector)) {
      // An object here is either a map of values, or the only item.
      return values.every((value) =>
        isObject(value)
          ? isAllowed(value) || Object.values(value).every(isWhollyAllowed)
          : listOf(value).every(isWhollyAllowed),
      );
    }
    values = step(values);
  }
  return values.every(isWhollyAllowed);
}

/** A path begins at the subject. One that was written from the top of the credential, or of its JWT, holds too. */
function rootsFor({ segments: [first] }: JSONPathQuery, subject: JsonObject, document: JsonObject): unknown[] {
  const names = first?.selectors.map((selector) => selector instanceof NameSelector && selector.name) ?? [];
  const credential = { ...document, credentialSubject: subject };
  return [
    subject,
    names.includes('credentialSubject') && credential,
    names.includes('vc') && { vc: credential },
  ].filter(Boolean);
}

/** An absent claim breaks no limit, and a limit that cannot be read allows nothing. */
export function limitHolds(limit: JsonObject, subject: JsonObject, document: JsonObject): boolean {
  const allowed = listOf(limit.allowedValues);
  const isAllowed = (value: unknown) => allowed.some((one) => isDeepStrictEqual(one, value));
  let path = textOf(limit.path);
  if (path === undefined) {
    const name = textOf(limit.name);
    if (name === undefined || (Object.hasOwn(subject, name) && !isAllowed(subject[name]))) return false;
    path = pathInName(name);
  }
  if (path === undefined) return true;
  const holds = (query: JSONPathQuery) =>
    rootsFor(query, subject, document).every((root) => pathHolds(query, root, isAllowed));
  return orNothing(() => holds(paths.compile(path))) ?? false;
}
