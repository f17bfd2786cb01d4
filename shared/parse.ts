import type { z } from 'zod';
import { TrustdeskError, type ErrorCode } from './errors/index';

/** Parses at a boundary. The error names each wrong field, and never quotes its value. */
export function parseInput<Schema extends z.ZodType>(
  schema: Schema,
  value: unknown,
  what: string,
  code: ErrorCode = 'INVALID_INPUT',
): z.output<Schema> {
  const parsed = schema.safeParse(value);
  if (parsed.success) return parsed.data;
  const faults = parsed.error.issues
    .slice(0, 10)
    .map(({ path, message }) => (path.length > 0 ? `${path.map(String).join('.')}: ${message}` : message));
  throw new TrustdeskError(code, `${what} cannot be used. ${faults.join('; ')}`);
}
