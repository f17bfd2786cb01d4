import { EXPIRY_HEADINGS, isOneOf, mayMeanExpiry, START_HEADINGS } from '@app/workspace/files/period-headings';
import { dateReader, lastMomentOf } from '@app/workspace/files/read-date';
import type { FormField } from '@shared/credentials';
import { TrustdeskError } from '@shared/errors/index';
import { isoOf, secondsOf } from '@trust/time';
import type { ReadDate } from './claims/typed-values';
import type { Holder } from './sign-credentials';

// An alias rather than an interface, so that it fits a job's JSON.
/** Without a start, it is the moment of signing. Without an end, there is none. */
export type Period = { validFrom?: string; expires?: string };

/** A date as it was written, and what to call it in a fault. */
export type WrittenDate = { label: string; text: string | undefined; read?: ReadDate };

const NO_END = /^(never|none)$/i;

/** Gives the faults, or the dates that were written.  */
export function readPeriod(now: Date, start: WrittenDate, end: WrittenDate, usual: Period = {}): Period | string[] {
  const dateOf = ({ text, read = dateReader([], { now }) }: WrittenDate) => (text === undefined ? text : read(text));
  const [from, until] = [dateOf(start), NO_END.test(end.text ?? '') ? undefined : dateOf(end)];
  if (from && 'fault' in from) return [`${start.label} ${from.fault}`];
  if (until && 'fault' in until) return [`${end.label} ${until.fault}`];
  const expires = until && lastMomentOf(until.iso);
  const [first, last] = [from?.iso ?? usual.validFrom, expires ?? usual.expires];
  const earliest = new Date(Math.max(now.getTime(), first ? Date.parse(first) : 0));
  if (last && new Date(last) <= earliest) return [`${end.label} must be later than ${isoOf(secondsOf(earliest))}.`];
  return { validFrom: from?.iso, expires };
}

export function requirePeriod(now: Date, { validFrom, expires }: Period): Period {
  const period = readPeriod(now, { label: 'The start', text: validFrom }, { label: 'The expiry', text: expires });
  if (Array.isArray(period)) throw new TrustdeskError('INVALID_INPUT', period.join(' '));
  return period;
}

const isDescribed = (fields: readonly FormField[], name: string): boolean =>
  fields.some(({ path }) => path[0] === name);

/** Signed as a mere claim, such a name would give a credential that never ends, and perhaps nobody meant that. */
export function doubtfulExpiry(fields: readonly FormField[], names: readonly string[]): string | undefined {
  return names.find((name) => !isDescribed(fields, name) && mayMeanExpiry(name));
}

/** A claim such as `expirationDate`, of which the schema knows nothing, dates the credential unless the request does. */
export function periodInClaims(
  now: Date,
  fields: readonly FormField[],
  claims: Holder['claims'],
  asked: Period,
): Period | string[] {
  const names = Object.keys(claims).filter((name) => !isDescribed(fields, name) && claims[name]);
  const written = (headings: readonly string[], overruled: string | undefined): WrittenDate => {
    const name = overruled === undefined ? names.find((candidate) => isOneOf(headings, candidate)) : undefined;
    return { label: name ?? 'The expiry', text: name && String(claims[name]) };
  };
  const end = written(EXPIRY_HEADINGS, asked.expires);
  const doubtful = asked.expires === undefined && end.text === undefined && doubtfulExpiry(fields, names);
  if (doubtful) return [`${doubtful} could be the end of the credential. Give an expiry: a date, or "never".`];
  return readPeriod(now, written(START_HEADINGS, asked.validFrom), end, requirePeriod(now, asked));
}
