import type { z } from 'zod';
import { TrustdeskError, type ErrorCode } from './errors/index';
import { plural } from './text';

const KINDS: Record<string, string> = {
  string: 'text',
  number: 'a number',
  int: 'a whole number',
  boolean: 'true or false',
  array: 'a list',
  tuple: 'a list',
  object: 'named values',
  record: 'named values',
  url: 'a whole address, such as https://example.org',
  email: 'an e-mail address',
  date: 'a date, such as 2027-01-31',
  datetime: 'a time with its zone, such as 2027-01-31T12:00:00Z',
};

function limit(bound: string, size: number | bigint, origin: string): string {
  if (origin === 'string') return `use ${bound} ${plural(Number(size), 'character')}`;
  return origin === 'array' ? `give ${bound} ${plural(Number(size), 'entry', 'entries')}` : `give ${bound} ${size}`;
}

/** Says what to do about a fault for which the schema has no words of its own. */
export function describeFault(issue: z.core.$ZodRawIssue): string {
  if (issue.input === undefined || issue.input === '') return 'fill this in';
  switch (issue.code) {
    case 'invalid_type':
      return `give ${KINDS[issue.expected] ?? 'another kind of value'}`;
    case 'too_small':
      return limit(issue.inclusive ? 'at least' : 'more than', issue.minimum, issue.origin);
    case 'too_big':
      return limit(issue.inclusive ? 'at most' : 'less than', issue.maximum, issue.origin);
    case 'invalid_format':
      return issue.format in KINDS ? `give ${KINDS[issue.format]}` : 'check how this is written';
    case 'invalid_value':
      return `give ${issue.values.length > 1 ? 'one of ' : ''}${issue.values.map(String).join(', ')}`;
    case 'unrecognized_keys':
      return `remove or correct ${issue.keys.map((key) => `"${key}"`).join(', ')}`;
    default:
      return 'this is not one of the forms that are allowed here';
  }
}

/** Parses at a boundary. The error names each wrong field, and never quotes its value. */
export function parseInput<Schema extends z.ZodType>(
  schema: Schema,
  value: unknown,
  what: string,
  code: ErrorCode = 'INVALID_INPUT',
): z.output<Schema> {
  const parsed = schema.safeParse(value, { error: describeFault });
  if (parsed.success) return parsed.data;
  const faults = parsed.error.issues
    .slice(0, 10)
    .map(({ path, message }) => (path.length > 0 ? `${path.map(String).join('.')}: ${message}` : message));
  throw new TrustdeskError(code, `${what} cannot be used. ${faults.join('; ')}`);
}
