import { createContext, Script } from 'node:vm';
import { RE2JS } from 're2js';
import { orNothing } from '@shared/errors';
import { TrustdeskError } from '@shared/errors/index';
import { LIMITS } from '../limits';

const BACKTRACKING_MS = 50;
// However fast each match is, no more than 50 of them fit in one validation.
const BACKTRACKING_COST = LIMITS.schemaSteps / 50;
const CELLS_PER_STEP = 50;

const TEST = new Script('expression.test(text)');
let scope: { expression?: RegExp; text?: string } | undefined;

/** A schema's `pattern`, in linear time. What RE2 lacks, such as look-ahead, runs natively against a deadline. */
export function compilePattern(source: string, spend: (steps: number) => void): { test(text: string): boolean } {
  // Many published schemas escape characters that Unicode mode does not allow to be escaped.
  const expression = orNothing(() => new RegExp(source, 'u')) ?? new RegExp(source);
  const linear = orNothing(() => RE2JS.compile(RE2JS.translateRegExp(source)));
  const size = linear?.programSize() ?? 0;
  return {
    test(text) {
      spend(linear ? (text.length * size) / CELLS_PER_STEP : BACKTRACKING_COST);
      return linear ? linear.test(text) : testAgainstDeadline(expression, text);
    },
  };
}

function testAgainstDeadline(expression: RegExp, text: string): boolean {
  scope ??= createContext({});
  try {
    return TEST.runInContext(Object.assign(scope, { expression, text }), { timeout: BACKTRACKING_MS }) === true;
  } catch (cause) {
    throw new TrustdeskError('SCHEMA_UNUSABLE', 'A pattern in the schema takes too long on this credential.', {
      cause,
    });
  } finally {
    scope.text = undefined;
  }
}
