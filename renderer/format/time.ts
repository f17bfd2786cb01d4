import { plural } from '@shared/text';

export type Moment = string | number | Date;

const DAY = { day: 'numeric', month: 'short', year: 'numeric' } as const;
const MOMENT = { ...DAY, hour: '2-digit', minute: '2-digit', timeZoneName: 'short' } as const;
const dayFormat = new Intl.DateTimeFormat('en-GB', { ...DAY, timeZone: 'UTC' });
const momentFormat = new Intl.DateTimeFormat('en-GB', { ...MOMENT, timeZone: 'UTC' });
const localFormat = new Intl.DateTimeFormat('en-GB', MOMENT);
const relativeFormat = new Intl.RelativeTimeFormat('en-GB');

const SECONDS_IN = [
  ['year', 365 * 86_400],
  ['month', 30 * 86_400],
  ['day', 86_400],
  ['hour', 3600],
  ['minute', 60],
] as const;

export function isMoment(moment: Moment): boolean {
  return !Number.isNaN(new Date(moment).getTime());
}

/** Every day and time is shown and typed in UTC, so that one moment has one day, for colleagues in any zone. */
export const formatMoment = (moment: Moment): string => momentFormat.format(new Date(moment));

export const formatDay = (moment: Moment): string => dayFormat.format(new Date(moment));

/** In this computer's zone, which it names. */
export const formatLocal = (moment: Moment): string => localFormat.format(new Date(moment));

/** What a `datetime-local` field holds, read as UTC. */
export const utcOf = (text: string): string | undefined => (text ? new Date(`${text}Z`).toISOString() : undefined);

export function formatRelative(moment: Moment, now: Moment): string {
  const seconds = (new Date(moment).getTime() - new Date(now).getTime()) / 1000;
  const unit = SECONDS_IN.find(([, size]) => Math.abs(seconds) >= size);
  return unit ? relativeFormat.format(Math.round(seconds / unit[1]), unit[0]) : 'just now';
}

/** In the largest unit that divides it, up to days: months and years have no exact length. */
export function formatDuration(seconds: number): string {
  const [unit, size] = SECONDS_IN.find(([, each]) => each <= 86_400 && seconds % each === 0) ?? ['second', 1];
  return plural(seconds / size, unit);
}
