import { expect } from 'vitest';
import type { ErrorCode } from '@shared/errors/index';

/**
 * What an error must match. Give `datum` only where the call could end in this code for several causes: the value,
 * field or name in the message that tells them apart, or else the fewest words that do.
 */
export function refusal(code: ErrorCode, datum?: string | RegExp) {
  if (datum === undefined) return { code };
  return { code, message: typeof datum === 'string' ? expect.stringContaining(datum) : expect.stringMatching(datum) };
}
