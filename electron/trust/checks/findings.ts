import { isDeepStrictEqual } from 'node:util';
import { FINDINGS, type FindingCode, type PLAIN_CODES, type WarningCode } from '@shared/findings';
import { verdictOf, type Check, type CheckId, type Verdict, type Warning } from '@shared/report';
import { messageAndFacts, says, type Words } from '../words';

export * from '../words';

function finding<Code>(code: Code, words: Words, field?: string) {
  return { code, ...messageAndFacts(words), ...(field && { field }) };
}

/** What one check found. A check returns these and never throws, so that one report shows every fault. */
export class Findings {
  readonly checks: Check[] = [];
  readonly warnings: Warning[] = [];

  get verdict(): Verdict {
    return verdictOf(this.checks);
  }

  /** Failures, then what could not be checked. */
  get faults(): Check[] {
    const withStatus = (wanted: Check['status']) => this.checks.filter(({ status }) => status === wanted);
    return withStatus('fail').concat(withStatus('unknown'));
  }

  add(check: Check): this {
    this.checks.push(check);
    return this;
  }

  /** It keeps no facts: nothing is to be done about them, and a batch has thousands of these. */
  pass(id: CheckId, words: Words): this {
    return this.add({ id, status: 'pass', message: String(words) });
  }

  /** Passes unless something has been said under this id. */
  otherwisePass(id: CheckId, words: Words): this {
    return this.checks.some((check) => check.id === id) ? this : this.pass(id, words);
  }

  skip(id: CheckId, message: string): this {
    return this.add({ id, status: 'skipped', message });
  }

  fail(id: CheckId, code: FindingCode, words: Words, field?: string, cause?: Check['cause']): this {
    return this.add({ id, status: 'fail', ...finding(code, words, field), ...(cause && { cause }) });
  }

  failPlainly(id: CheckId, code: (typeof PLAIN_CODES)[number], field?: string): this {
    return this.fail(id, code, FINDINGS[code].meaning, field);
  }

  unknown(id: CheckId, code: FindingCode, words: Words, field?: string): this {
    return this.add({ id, status: 'unknown', ...finding(code, words, field) });
  }

  /** `what` is such as "The algorithm". */
  unsupported(id: CheckId, code: FindingCode, what: string, found: unknown, field?: string): this {
    return this.unknown(id, code, says`${what} ${{ found }} is not supported.`, field);
  }

  warn(code: WarningCode, words: Words, field?: string): this {
    this.warnings.push(finding(code, words, field));
    return this;
  }

  adopt(...others: { checks: readonly Check[]; warnings: readonly Warning[] }[]): this {
    for (const { checks, warnings } of others) {
      for (const check of checks) this.checks.push(check);
      for (const warning of warnings) this.warnings.push(warning);
    }
    return this;
  }
}

/** Two rules that ask the same, or two entries that name one list, find the same thing. A report says it once. */
export function withoutRepeats<Found extends Partial<Check> | Warning>(all: Found[]): Found[] {
  const isSame = (a: Found & { id?: CheckId }, b: typeof a) =>
    a === b || (a.id === b.id && a.code === b.code && a.field === b.field && isDeepStrictEqual(a, b));
  return all.filter((one) => all.find((other) => isSame(one, other)) === one);
}

type Judged = { verdict: Verdict } | { findings: Findings };

const RANKS: Record<Verdict, number> = { valid: 0, undetermined: 1, invalid: 2 };

/** Among alternatives one sound one is enough, and one that may be sound outranks those that are not. */
export async function bestOf<Option, Outcome extends Judged>(
  options: readonly Option[],
  attempt: (option: Option) => Promise<Outcome>,
): Promise<Outcome | undefined> {
  const rankOf = (outcome: Judged): number => RANKS[('verdict' in outcome ? outcome : outcome.findings).verdict];
  let best: Outcome | undefined;
  for (const option of options) {
    const outcome = await attempt(option);
    if (!best || rankOf(outcome) < rankOf(best)) best = outcome;
    if (rankOf(best) === RANKS.valid) break;
  }
  return best;
}
