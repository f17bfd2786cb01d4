import type { FindingCode, WarningCode } from '@shared/findings';
import { verdictOf, type Check, type CheckId, type Verdict, type Warning } from '@shared/report';
import { revealInvisible } from '@shared/text';

/** What checks have found so far. Checks add to it and never throw, so that one report shows every fault. */
export class Findings {
  readonly checks: Check[] = [];
  readonly warnings: Warning[] = [];

  get verdict(): Verdict {
    return verdictOf(this.checks);
  }

  /** Failures, then what could not be checked. */
  get faults(): Check[] {
    const faults: Check[] = [];
    for (const check of this.checks) if (check.status === 'fail') faults.push(check);
    for (const check of this.checks) if (check.status === 'unknown') faults.push(check);
    return faults;
  }

  pass(id: CheckId, message: string): void {
    this.checks.push({ id, status: 'pass', message });
  }

  /** Passes unless something has been said under this id. */
  otherwisePass(id: CheckId, message: string): void {
    if (!this.checks.some((check) => check.id === id)) this.pass(id, message);
  }

  skip(id: CheckId, message: string): void {
    this.checks.push({ id, status: 'skipped', message });
  }

  fail(id: CheckId, code: FindingCode, message: string, field?: string): void {
    this.checks.push({ id, status: 'fail', code, message, ...(field && { field }) });
  }

  unknown(id: CheckId, code: FindingCode, message: string, field?: string): void {
    this.checks.push({ id, status: 'unknown', code, message, ...(field && { field }) });
  }

  warn(code: WarningCode, message: string, field?: string): void {
    if (this.warnings.some((warning) => warning.message === message)) return;
    this.warnings.push({ code, message, ...(field && { field }) });
  }

  adopt({ checks, warnings }: { checks: readonly Check[]; warnings: readonly Warning[] }): void {
    for (const check of checks) this.checks.push(check);
    for (const { code, message, field } of warnings) this.warn(code, message, field);
  }
}

const RANKS: Record<Verdict, number> = { valid: 0, undetermined: 1, invalid: 2 };

/** Among alternatives one sound one is enough, and one that may be sound outranks those that are not. */
export async function bestOf<Option, Outcome extends { verdict: Verdict }>(
  options: readonly Option[],
  attempt: (option: Option) => Promise<Outcome>,
): Promise<Outcome | undefined> {
  let best: Outcome | undefined;
  for (const option of options) {
    const outcome = await attempt(option);
    if (!best || RANKS[outcome.verdict] < RANKS[best.verdict]) best = outcome;
    if (best.verdict === 'valid') break;
  }
  return best;
}

const LONGEST_SHOWN = 200;

/** A value from a token, fit for a message: short, on one line, with nothing invisible. */
export function shown(value: unknown): string {
  const text = typeof value === 'string' ? value : (JSON.stringify(value) ?? 'nothing');
  if (text.length <= LONGEST_SHOWN && /^[ -~]*$/.test(text)) return text;
  return revealInvisible(text.length > LONGEST_SHOWN ? `${text.slice(0, LONGEST_SHOWN)}…` : text);
}

export function quoted(value: unknown): string {
  return typeof value === 'string' ? `"${shown(value)}"` : shown(value);
}

/** For a reason that others wrote, which may or may not end in a full stop. */
export function sentence(text: string): string {
  return /[.!?]$/.test(text) ? text : `${text}.`;
}
