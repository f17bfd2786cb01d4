import type { Collection, Listing } from '../state/storage';
import { badParameters } from '../problem';

const DEFAULT_SIZE = 10;
const MAX_SIZE = 50;

export type Query = Record<string, string | undefined>;

export interface PageOptions {
  /** The query parameters that this list knows besides paging. Any other is refused. */
  filters?: readonly string[];
  /** An indexer gives no total, and links to the last page only from the last page. */
  indexed?: boolean;
}

function numberIn(query: Query, name: string, fallback: number, max: number, faults: string[]): number {
  const value = query[name] === undefined ? fallback : Number(query[name]);
  if (!Number.isSafeInteger(value)) faults.push(`${name} must be a number conforming to the specified constraints`);
  else if (value < 1) faults.push(`${name} must not be less than 1`);
  else if (value > max) faults.push(`${name} must not be greater than ${max}`);
  return value;
}

/** One page of a list. `page[after]` is a page's number, and `next` never ends: on the last page it is that page. */
export function page<Key, Item>(
  url: string,
  query: Query,
  listing: Listing<Key>,
  itemOf: (key: Key) => Item,
  { filters = [], indexed = false }: PageOptions = {},
) {
  const faults = Object.keys(query)
    .filter((name) => name !== 'page[after]' && name !== 'page[size]' && !filters.includes(name))
    .map((name) => `property ${name} should not exist`);
  const number = numberIn(query, 'page[after]', 1, Infinity, faults);
  const pageSize = numberIn(query, 'page[size]', DEFAULT_SIZE, MAX_SIZE, faults);
  if (faults.length > 0) throw badParameters(...faults);

  const total = listing.length;
  const last = Math.max(Math.ceil(total / pageSize), 1);
  const suffix = filters.map((name) => (query[name] ? `&${name}=${encodeFilter(query[name])}` : '')).join('');
  const link = (to: number): string => `${url}?page[after]=${to}&page[size]=${pageSize}${suffix}`;
  const within = (to: number): string => link(Math.min(Math.max(to, 1), last));
  return {
    self: link(number),
    items: number > last ? [] : listing.slice((number - 1) * pageSize, number * pageSize).map(itemOf),
    total: indexed ? undefined : total,
    pageSize,
    links: {
      first: link(1),
      prev: within(number - 1),
      next: within(number + 1),
      last: indexed && number < last ? undefined : link(last),
    },
  };
}

/** By query parameter, the part of an item that it is compared with. */
export type Filters<Item> = Record<string, (item: Item) => string | number | undefined>;

/** Undefined when the query uses none of the filters. */
export function matcher<Item>(query: Query, filters: Filters<Item>): ((item: Item) => boolean) | undefined {
  const used = Object.entries(filters).filter(([name]) => query[name] !== undefined);
  return used.length === 0 ? undefined : (item) => used.every(([name, read]) => String(read(item)) === query[name]);
}

export function filtered<Item>(all: Collection<Item>, query: Query, filters: Filters<Item>): Listing<string> {
  const matches = matcher(query, filters);
  return matches ? all.entries().flatMap(([key, item]) => (matches(item) ? key : [])) : all;
}

const encodeFilter = (value: string): string => encodeURIComponent(value).replaceAll('%3A', ':');

/** The usual list item: an id under the name that this list gives it, and a link to it. */
export const linked =
  (url: string, name: string) =>
  (id: string | number): Record<string, string | number> => ({ [name]: id, href: `${url}/${id}` });
