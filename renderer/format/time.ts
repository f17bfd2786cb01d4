export type Moment = string | number | Date;

const DAY = { day: 'numeric', month: 'short', year: 'numeric' } as const;
const dayFormat = new Intl.DateTimeFormat('en-GB', { ...DAY, timeZone: 'UTC' });
const momentFormat = new Intl.DateTimeFormat('en-GB', {
  ...DAY,
  hour: '2-digit',
  minute: '2-digit',
  timeZoneName: 'short',
});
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

/** In this computer's zone, which it names. */
export function formatMoment(moment: Moment): string {
  return momentFormat.format(new Date(moment));
}

/** The day in UTC, so that colleagues in two zones read the same one. */
export function formatDay(moment: Moment): string {
  return dayFormat.format(new Date(moment));
}

export function formatRelative(moment: Moment, now: Moment): string {
  const seconds = (new Date(moment).getTime() - new Date(now).getTime()) / 1000;
  const unit = SECONDS_IN.find(([, size]) => Math.abs(seconds) >= size);
  return unit ? relativeFormat.format(Math.round(seconds / unit[1]), unit[0]) : 'just now';
}
