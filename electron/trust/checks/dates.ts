import { readDateTime, readNumericDate } from '../time';
import { counted, Findings, says, type Words } from './findings';

export interface DatedField {
  field: string;
  seconds: number;
}

/** The latest start and the earliest end among all that a token states. */
export interface Validity {
  from?: DatedField;
  until?: DatedField;
  /** By how many seconds the signer's clock may be ahead of ours. No end is ever put off. */
  tolerance: number;
}

export const CLOCK_TOLERANCE = 60;

const isGap = (value: unknown) => value === undefined || value === null || value === '';

export function readClaimDate(findings: Findings, value: unknown, field: string): DatedField | undefined {
  if (isGap(value)) return undefined;
  const seconds = readNumericDate(value);
  if (seconds !== undefined) return { field, seconds };
  findings.fail(
    'claims',
    'CLAIM_MALFORMED',
    says`${field} is ${{ found: value }}, which is not a time in seconds.`,
    field,
  );
  return undefined;
}

export function readTextDate(findings: Findings, value: unknown, field: string): DatedField | undefined {
  if (isGap(value)) return undefined;
  const date = readDateTime(value);
  if (!date)
    findings.fail('claims', 'CLAIM_MALFORMED', says`${field} is ${{ found: value }}, which is not a date.`, field);
  else if (!date.hasZone) findings.warn('DATE_WITHOUT_ZONE', `${field} has no time zone, and is read as UTC.`, field);
  return date && { field, seconds: date.seconds };
}

type Dates = (DatedField | undefined)[];

export function validityOf(starts: Dates, ends: Dates, tolerance = CLOCK_TOLERANCE): Validity {
  let from: DatedField | undefined;
  let until: DatedField | undefined;
  for (const start of starts) if (start && (!from || start.seconds > from.seconds)) from = start;
  for (const end of ends) if (end && (!until || end.seconds < until.seconds)) until = end;
  return { from, until, tolerance };
}

export const notValidBefore = (since?: string | number): Words => says`is not valid before ${{ since }}`;
export const expiredAt = (until?: string | number): Words => says`expired at ${{ until }}`;

/** Both ends count as inside, as in EBSI's libraries. */
export function checkDates({ from, until, tolerance }: Validity, time: number, noun: string): Findings {
  const findings = new Findings();
  if (from && time < from.seconds - tolerance) {
    findings.fail('dates', 'NOT_YET_VALID', says`The ${noun} ${notValidBefore(from.seconds)}.`, from.field);
  } else if (from && time < from.seconds) {
    const message = says`The ${noun} begins ${counted({ count: from.seconds - time }, 'second')} after the judged moment, which is put down to its signer's clock.`;
    findings.warn('CLOCK_AHEAD', message, from.field);
  }
  if (until && time > until.seconds) {
    findings.fail('dates', 'EXPIRED', says`The ${noun} ${expiredAt(until.seconds)}.`, until.field);
  }
  return findings.otherwisePass('dates', `The ${noun} is in date${until ? '' : ', and has no expiry'}.`);
}
