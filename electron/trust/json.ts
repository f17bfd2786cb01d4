import { TrustdeskError } from '@shared/errors/index';
import { LIMITS } from './limits';
import type { JsonObject } from './records';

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

/** Reads a field that is either an identifier or an object with an `id`. */
export function idOf(value: unknown): string | undefined {
  return textOf(isObject(value) ? value.id : value);
}

export function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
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
export function refuseDeepNesting(value: unknown, what: string): void {
  if (nestsDeeperThan(value, LIMITS.jsonDepth)) {
    throw new TrustdeskError('LIMIT_EXCEEDED', `${what} is nested more than ${LIMITS.jsonDepth} levels deep.`);
  }
}

function nestsDeeperThan(value: unknown, levels: number): boolean {
  if (typeof value !== 'object' || value === null) return false;
  if (levels === 0) return true;
  for (const child of Array.isArray(value) ? value : Object.values(value)) {
    if (nestsDeeperThan(child, levels - 1)) return true;
  }
  return false;
}
