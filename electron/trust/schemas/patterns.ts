import { createContext, Script } from 'node:vm';
import { RE2JS } from 're2js';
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
  const expression = nativeExpression(source);
  try {
    const linear = RE2JS.compile(RE2JS.translateRegExp(source));
    const size = linear.programSize();
    return {
      test(text) {
        spend((text.length * size) / CELLS_PER_STEP);
        return linear.test(text);
      },
    };
  } catch {
    return {
      test(text) {
        spend(BACKTRACKING_COST);
        return testAgainstDeadline(expression, text);
      },
    };
  }
}

function nativeExpression(source: string): RegExp {
  try {
    return new RegExp(source, 'u');
  } catch {
    // Many published schemas escape characters that Unicode mode does not allow to be escaped.
    return new RegExp(source);
  }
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
