import { LIMITS } from './limits';
import type { JsonObject } from './records';
import { overLimit, says, type Words } from './words';

export function isObject(value: unknown): value is JsonObject {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** Many fields may hold one value or a list. `null` means none. */
export function listOf(value: unknown): unknown[] {
  if (Array.isArray(value)) return value;
  return value === undefined || value === null ? [] : [value];
}

export function stringsOf(value: unknown): string[] {
  return listOf(value).filter((item) => typeof item === 'string');
}

/** An empty string is a gap, as some issuers write one for a value that lives in a JWT claim. */
export function textOf(value: unknown): string | undefined {
  return typeof value === 'string' && value !== '' ? value : undefined;
}

/** The items that `read` makes something of. V8 runs `flatMap` many times slower. */
export function readEach<Item, Value>(items: readonly Item[], read: (item: Item) => Value | undefined): Value[] {
  const values: Value[] = [];
  for (const item of items) {
    const value = read(item);
    if (value !== undefined) values.push(value);
  }
  return values;
}

/** Reads a field that is either an identifier or an object with an `id`. */
export function idOf(value: unknown): string | undefined {
  return textOf(isObject(value) ? value.id : value);
}

/** Two characters of JSON can cost a hundred bytes of memory, so a limit on its length is not enough. */
const MOST_VALUES = 1_000_000;

function holdsTooManyValues(text: string): boolean {
  if (text.length <= MOST_VALUES) return false;
  let values = 0;
  let isInString = false;
  for (let index = 0; index < text.length && values <= MOST_VALUES; index++) {
    const character = text[index];
    if (character === '"') isInString = !isInString;
    else if (character === '\\') index++;
    else if (!isInString && (character === ',' || character === '[' || character === '{')) values++;
  }
  return values > MOST_VALUES;
}

/** Undefined for text that is not JSON, or that holds more than a million values. */
export function parseJson(text: string): unknown {
  try {
    return holdsTooManyValues(text) ? undefined : JSON.parse(text);
  } catch {
    return undefined;
  }
}

/** Follows a dot path through own properties only. */
export function valueAt(root: unknown, path: string): unknown {
  let value = root;
  for (const name of path.split('.')) {
    if (typeof value !== 'object' || value === null || !Object.hasOwn(value, name)) return undefined;
    value = (value as JsonObject)[name];
  }
  return value;
}

/** Whatever walks a token later may then recurse without fear. */
export function refuseDeepNesting(value: unknown, what: Words): void {
  if (nestsDeeperThan(value, LIMITS.jsonDepth)) {
    throw overLimit(says`${what} is nested`, LIMITS.jsonDepth, 'levels deep');
  }
}

export function nestsDeeperThan(value: unknown, levels: number): boolean {
  if (typeof value !== 'object' || value === null) return false;
  if (levels === 0) return true;
  if (Array.isArray(value)) return value.some((child) => nestsDeeperThan(child, levels - 1));
  for (const name in value) {
    if (nestsDeeperThan((value as JsonObject)[name], levels - 1)) return true;
  }
  return false;
}

const inOrder = (_name: string, value: unknown): unknown =>
  isObject(value) ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1))) : value;

/** The same text in whatever order the members came. */
export const sortedJson = (value: unknown): string => JSON.stringify(value, inOrder);
