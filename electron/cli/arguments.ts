import { InvalidArgumentError } from 'commander';

export function wholeNumber(min: number, max: number): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= min && Number(text) <= max) return Number(text);
    throw new InvalidArgumentError(`Give a whole number from ${min} to ${max}.`);
  };
}

export const portNumber = wholeNumber(0, 65_535);

/** An unset shell variable must not turn a check off. */
export function nonEmpty(text: string): string {
  if (text.trim() !== '') return text;
  throw new InvalidArgumentError('It is empty. Give a value, or leave the option out.');
}

export function repeatable(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}

const MOMENT = /^(\d{4}-\d{2}-\d{2})(?:[T ]\d{2}:\d{2}(?::\d{2}(?:\.\d+)?)?(Z|[+-]\d{2}:\d{2})?)?$/i;

/** An ISO date or time, which is UTC unless it names a zone, or seconds since 1970. Gives the ISO form. */
export function moment(text: string): string {
  if (/^\d{9,11}$/.test(text)) return new Date(Number(text) * 1000).toISOString();
  const [, day, zone] = MOMENT.exec(text) ?? [];
  const date = new Date(text.toUpperCase().replace(' ', 'T') + (zone || text === day ? '' : 'Z'));
  // Date rolls 30 February over into March.
  if (day && !Number.isNaN(date.getTime()) && new Date(day).toISOString().startsWith(day)) return date.toISOString();
  throw new InvalidArgumentError('Give a date or a time such as 2026-03-01 or 2026-03-01T12:00:00Z.');
}

const SECONDS = { '': 1, s: 1, m: 60, h: 3600, d: 86_400 };

/** In seconds. */
export function duration(text: string): number {
  const [, count, unit] = /^([1-9]\d{0,7})([smhd]?)$/.exec(text) ?? [];
  if (count) return Number(count) * SECONDS[unit as keyof typeof SECONDS];
  throw new InvalidArgumentError('Give seconds, or a length such as 90s, 10m, 2h or 7d.');
}

export function assignment(text: string, earlier: [string, string][] = []): [string, string][] {
  const equals = text.indexOf('=');
  if (equals < 1) throw new InvalidArgumentError('Write it as name=value.');
  return [...earlier, [text.slice(0, equals), text.slice(equals + 1)]];
}
