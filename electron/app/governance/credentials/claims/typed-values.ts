import { dateReader, type DateReading } from '@app/workspace/files/read-date';
import type { FormField } from '@shared/credentials';
import type { Json } from '@shared/review';
import { isObject, parseJson, valueAt } from '@trust/json';
import type { JsonObject } from '@trust/records';

/** A fault completes a sentence that starts with the field's name. It never repeats the value. */
type Reading = { value: Json } | { fault: string };
export type ReadDate = (text: string) => DateReading;

export const claimDateReader = (column?: Iterable<string | undefined>): ReadDate =>
  dateReader(column, { mayBePast: true });

const YES = /^(true|yes|y|1|x|wahr|vrai|ja|oui)$/i;
const NO = /^(false|no|n|0|falsch|faux|nein|non)$/i;

/** A spreadsheet saves the student number 123456789012 as 1.23457E+11, and its last digits are gone. */
function wasRounded(text: string): boolean {
  const [, decimals, exponent] = /^\d[.,](\d+)E\+(\d\d)$/.exec(text) ?? [];
  return decimals !== undefined && Number(exponent) > Math.max(decimals.length, 10);
}

function readNumber(text: string, isWhole: boolean): Reading {
  const plain = text
    .normalize('NFKC')
    .replace(/^\u2212/, '-')
    .replace(/(?<=\d)[\s'](?=\d{3}(\D|$))/g, '');
  // 1,234 is a thousand in one country and a little over one in the next, and so is 1.000 where a whole number is due.
  if ((isWhole ? /^[+-]?[1-9]\d{0,2}[.,]\d{3}$/ : /^[+-]?[1-9]\d{0,2},\d{3}$/).test(plain)) {
    return { fault: 'could have a decimal mark or a thousands mark. Write it as 1234 or 1.2.' };
  }
  if (!/^[+-]?\d+([.,]\d+)?(e[+-]?\d{1,2})?$/i.test(plain)) return { fault: 'is not a number.' };
  const value = Number(plain.replace(',', '.'));
  if (Math.abs(value) > Number.MAX_SAFE_INTEGER) return { fault: 'is too large to be held exactly.' };
  return isWhole && !Number.isInteger(value) ? { fault: 'is not a whole number.' } : { value };
}

function readChoice(text: string, choices: readonly Json[]): Reading {
  const spelt = choices.map((choice) => (typeof choice === 'string' ? choice : JSON.stringify(choice)));
  const exact = spelt.indexOf(text);
  const value = choices[exact >= 0 ? exact : spelt.findIndex((choice) => choice.toLowerCase() === text.toLowerCase())];
  return value === undefined ? { fault: `is none of ${spelt.slice(0, 12).join(', ')}.` } : { value };
}

function readJson(text: string): Reading {
  const value = parseJson(text);
  return value === undefined ? { fault: 'is not JSON.' } : { value: value as Json };
}

function readValue({ kind, choices = [] }: FormField, text: string, readDate: ReadDate): Reading {
  if (wasRounded(text))
    return { fault: 'was rounded by a spreadsheet. Format the column as text, and enter it again.' };
  switch (kind) {
    case 'text':
      return { value: text };
    case 'number':
    case 'integer':
      return readNumber(text, kind === 'integer');
    case 'boolean':
      return YES.test(text) || NO.test(text) ? { value: YES.test(text) } : { fault: 'is neither yes nor no.' };
    case 'choice':
      return readChoice(text, choices);
    case 'list':
      return text.startsWith('[')
        ? readJson(text)
        : { value: text.split(/[;\n]/).flatMap((item) => item.trim() || []) };
    case 'json':
      return readJson(text);
    case 'date':
    case 'date-time': {
      const date = readDate(text);
      if ('fault' in date) return date;
      if (kind === 'date-time') return { value: date.iso.includes('T') ? date.iso : `${date.iso}T00:00:00Z` };
      // The day as it was written, whatever day that moment is in UTC.
      return { value: /^\d{4}-\d\d-\d\d/.exec(text)?.[0] ?? date.iso.slice(0, 10) };
    }
  }
}

/** A claim that the schema does not describe is text, and dots in its name nest it. */
export function extraField(name: string): FormField {
  return { name, path: name.split('.'), title: name, kind: 'text', required: false };
}

function setClaim(claims: JsonObject, path: readonly string[], value: Json): string | undefined {
  if (path.some((name) => name === '' || name === '__proto__')) return 'cannot be the name of a claim.';
  let holder = claims;
  for (const name of path.slice(0, -1)) {
    const next = Object.hasOwn(holder, name) ? holder[name] : (holder[name] = {});
    if (!isObject(next)) return `cannot go inside ${name}, which has a value of its own.`;
    holder = next;
  }
  holder[path.at(-1) ?? ''] = value;
  return undefined;
}

/** Lays typed text over the claims, each as the type that its field has. Gives the faults. Empty text sets nothing. */
export function applyValues(
  claims: JsonObject,
  values: Iterable<readonly [field: FormField, text: string, readDate?: ReadDate]>,
): string[] {
  const faults: string[] = [];
  for (const [field, written, readDate = claimDateReader()] of values) {
    const text = written.trim().normalize('NFC');
    if (text === '') continue;
    const reading = readValue(field, text, readDate);
    const fault = 'fault' in reading ? reading.fault : setClaim(claims, field.path, reading.value);
    if (fault) faults.push(`${field.name} ${fault}`);
  }
  return faults;
}

/** Reads again, as if it had been typed, each text that stands where its field wants something else. */
export function retype(claims: JsonObject, fields: readonly FormField[]): string[] {
  const texts = fields.flatMap((field) => {
    const value = valueAt(claims, field.name);
    return typeof value === 'string' && field.kind !== 'text' ? [[field, value] as const] : [];
  });
  return applyValues(claims, texts);
}

/** Such as a NUL from a fixed-width export, or a terminal's colour codes. A signature would fix them for good. */
export function controlCharacterFaults(claims: JsonObject): string[] {
  const holdsOne = (value: unknown): boolean =>
    typeof value === 'object' && value !== null
      ? Object.values(value).some(holdsOne)
      : /(?![\t\n\r])\p{Cc}/u.test(String(value));
  return Object.keys(claims).flatMap((name) => (holdsOne(claims[name]) ? [`${name} holds a control character.`] : []));
}
