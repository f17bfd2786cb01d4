import leven from 'leven';
import { z } from 'zod';
import { TrustdeskError, type ErrorCode } from '@shared/errors/index';
import { parseInput } from '@shared/parse';
import { isObject, listOf, refuseDeepNesting } from '@trust/json';

type Schema = z.core.$ZodType;

interface Findings {
  misspelt: string[];
  unknown: string[];
}

/** The schema that describes the value itself, beneath defaults and preprocessing. */
export function coreOf(schema: Schema): Schema {
  if (schema instanceof z.ZodOptional || schema instanceof z.ZodDefault || schema instanceof z.ZodPrefault) {
    return coreOf(schema.unwrap());
  }
  if (schema instanceof z.ZodPipe) return coreOf(schema.in instanceof z.ZodTransform ? schema.out : schema.in);
  return schema;
}

export function likelyMeaning(key: string, known: readonly string[]): string | undefined {
  const bare = (text: string): string => text.toLowerCase().replace(/[_-]/g, '');
  const distance = (candidate: string): number => leven(bare(key), bare(candidate));
  const swapped = (candidate: string): boolean => [...bare(key)].sort().join() === [...bare(candidate)].sort().join();
  return known
    .filter((candidate) => distance(candidate) <= (candidate.length > 5 || swapped(candidate) ? 2 : 1))
    .sort((a, b) => distance(a) - distance(b))[0];
}

/** FIWARE's services write out every field that they have, set or not. */
const saysNothing = (value: unknown): boolean => value === '' || listOf(value).length === 0;

function conformObject(schema: z.ZodObject, value: Record<string, unknown>, path: string, findings: Findings) {
  const known = Object.keys(schema.shape);
  const result: Record<string, unknown> = {};
  for (const [written, entry] of Object.entries(value)) {
    const key = known.find((candidate) => candidate.toLowerCase() === written.toLowerCase());
    if (key === undefined) {
      const meaning = likelyMeaning(written, known);
      if (meaning) findings.misspelt.push(`${path}${written} is not known: did you mean ${meaning}?`);
      else if (!saysNothing(entry)) findings.unknown.push(path + written);
    } else if (key in result) {
      findings.misspelt.push(`${path}${key} is given twice, in different letter case.`);
    } else if (entry !== null && entry !== '' && entry !== undefined) {
      result[key] = conform(schema.shape[key] as Schema, entry, `${path}${key}.`, findings);
    }
  }
  return result;
}

/** An older spelling is brought up to date first, so that its keys are checked too. */
function preprocessed(schema: Schema, value: unknown): unknown {
  return schema instanceof z.ZodPipe && schema.in instanceof z.ZodTransform ? schema.in.parse(value) : value;
}

function conform(wrapped: Schema, written: unknown, path: string, findings: Findings): unknown {
  const schema = coreOf(wrapped);
  const value = preprocessed(wrapped, written);
  if (schema instanceof z.ZodObject && isObject(value)) return conformObject(schema, value, path, findings);
  if (schema instanceof z.ZodArray) {
    const items: unknown = typeof value === 'string' ? [value] : value;
    if (!Array.isArray(items)) return value;
    return items.map((item, index) => conform(schema.element, item, `${path}${index}.`, findings));
  }
  if (schema instanceof z.ZodRecord && isObject(value)) {
    const { valueType } = schema;
    const holdsObjects = coreOf(valueType) instanceof z.ZodObject || coreOf(valueType) instanceof z.ZodRecord;
    return Object.fromEntries(
      Object.entries(value).map(([key, entry]) => [
        key,
        conform(valueType, entry === null && holdsObjects ? {} : entry, `${path}${key}.`, findings),
      ]),
    );
  }
  if (schema instanceof z.ZodString && typeof value === 'number') return String(value);
  if (typeof value !== 'string') return value;
  if (schema instanceof z.ZodNumber && /^-?\d+$/.test(value.trim())) return Number(value);
  if (schema instanceof z.ZodBoolean) return z.stringbool().safeParse(value.trim()).data ?? value;
  if (schema instanceof z.ZodEnum) {
    return schema.options.find((option) => String(option).toLowerCase() === value.toLowerCase()) ?? value;
  }
  return value;
}

/**
 * Reads settings as FIWARE's services do: keys in any letter case, null or empty for absent, numbers as text. A key
 * that is close to a known one is refused, since ignoring it may switch a check off. Other unknown keys are returned.
 */
export function parseSettings<S extends z.ZodType>(
  schema: S,
  value: unknown,
  what: string,
  code: ErrorCode = 'INVALID_INPUT',
): { settings: z.output<S>; unknownKeys: string[] } {
  const findings: Findings = { misspelt: [], unknown: [] };
  const conformed = conform(schema, value, '', findings);
  if (findings.misspelt.length > 0) {
    throw new TrustdeskError(code, `${what} cannot be used. ${findings.misspelt.slice(0, 10).join(' ')}`);
  }
  return { settings: parseInput(schema, conformed, what, code), unknownKeys: findings.unknown };
}

/** A key that is not known may have been meant as a restriction, so it cannot be passed over. */
export function refuseUnknownKeys(keys: string[], what: string, code: ErrorCode = 'INVALID_INPUT'): void {
  if (keys.length === 0) return;
  const message = `${what} cannot be used. These settings are not known: ${keys.slice(0, 10).join(', ')}.`;
  throw new TrustdeskError(code, message, { remedy: 'Correct them, or remove them if they restrict nothing.' });
}

/** Reads one service or issuer. */
export function parseEntry<S extends z.ZodType>(schema: S, value: unknown, what: string): z.output<S> {
  refuseDeepNesting(value, what);
  const { settings, unknownKeys } = parseSettings(schema, value, what);
  refuseUnknownKeys(unknownKeys, what);
  return settings;
}
