import { DAY_MS } from '@shared/time';

/** `iso` is `2027-03-01` for a day alone, and a full UTC time where the text has one. */
export type DateReading = { iso: string } | { fault: string };

type Order = 'day-first' | 'month-first';
/** The year as it was written, which may be without its century. */
type Day = [year: string | undefined, month: number, day: number];

const MONTHS = 'january february march april may june july august september october november december'.split(' ');
const TIME = /[T ,]{1,2}(\d{1,2}):(\d{2})(?::(\d{2})(?:\.\d+)?)? ?([AP]M)? ?(Z|UTC|[+-]\d{2}:?\d{2})?$/i;
const YEAR_FIRST = /^(\d{4})[-/.] ?(\d{1,2})[-/.] ?(\d{1,2})\.?$/;
const YEAR_LAST = /^(\d{1,2})([-/.]) ?(\d{1,2})\2 ?(\d{4}|\d{2})$/;
const DAY_THEN_NAME = /^(\d{1,2})(?:st|nd|rd|th|\.)?[ -]([a-z]{3,9})\.?,?[ -](\d{4}|\d{2})$/i;
const NAME_THEN_DAY = /^([a-z]{3,9})\.? (\d{1,2})(?:st|nd|rd|th)?,? (\d{4})$/i;
const SPREADSHEET_EPOCH = Date.UTC(1899, 11, 30);
const MAX_LENGTH = 60;

/** A year without its century is in this one while that is the nearer to today. */
const YEARS_AHEAD = 50;

const NO_CENTURY = { fault: 'has a year that could be in either century. Write it in full, as in 1998-06-30.' };
const UNREADABLE = { fault: 'is not a date. Write it as 2027-03-31.' };

const monthNumber = (name = ''): number => MONTHS.findIndex((month) => month.startsWith(name.toLowerCase())) + 1;

function orderShownBy(text: string): Order | undefined {
  const [, first, separator, second] = YEAR_LAST.exec(text) ?? [];
  if (Number(first) > 12) return 'day-first';
  if (Number(second) > 12) return 'month-first';
  return separator === '.' ? 'day-first' : undefined;
}

function readDay(text: string, columnOrder: Order | undefined): Day | { fault: string } {
  let parts = YEAR_FIRST.exec(text) ?? /^(\d{4})(\d{2})(\d{2})$/.exec(text);
  if (parts) return [parts[1], Number(parts[2]), Number(parts[3])];
  if ((parts = DAY_THEN_NAME.exec(text))) return [parts[3], monthNumber(parts[2]), Number(parts[1])];
  if ((parts = NAME_THEN_DAY.exec(text))) return [parts[3], monthNumber(parts[1]), Number(parts[2])];
  if (/^\d{5}$/.test(text)) {
    const date = new Date(SPREADSHEET_EPOCH + Number(text) * DAY_MS);
    return [String(date.getUTCFullYear()), date.getUTCMonth() + 1, date.getUTCDate()];
  }
  if (!(parts = YEAR_LAST.exec(text))) return UNREADABLE;
  const [first, second, year] = [Number(parts[1]), Number(parts[3]), parts[4]];
  const order = orderShownBy(text) ?? columnOrder;
  if (!order && first !== second) return { fault: 'could be day first or month first. Write it as 2027-03-31.' };
  return order === 'month-first' ? [year, first, second] : [year, second, first];
}

function withTime(day: string, [, hours, minutes, seconds = '00', half, zone = '']: RegExpExecArray): DateReading {
  if (half && Number(hours) > 12) return UNREADABLE;
  const hour = half ? (Number(hours) % 12) + (half.toUpperCase() === 'PM' ? 12 : 0) : Number(hours);
  // A spreadsheet gives a plain day the time 00:00.
  if (hour === 0 && Number(minutes) === 0 && Number(seconds) === 0 && !zone) return { iso: day };
  const offset = /^[+-]/.test(zone) ? zone.replace(/:?(\d{2})$/, ':$1') : 'Z';
  const date = new Date(`${day}T${String(hour).padStart(2, '0')}:${minutes}:${seconds}${offset}`);
  return Number.isNaN(date.getTime()) ? UNREADABLE : { iso: date.toISOString().replace('.000', '') };
}

/**
 * Reads the dates of one column, however a spreadsheet spelt them. `03/04/2027` is read only where the column's other
 * values show which number is the day. Where a date `mayBePast`, as a birthday is, a two-digit year is read only up
 * to this one. A fault completes a sentence that starts with the value.
 */
export function dateReader(
  column: Iterable<string | undefined> = [],
  { now = new Date(), mayBePast = false } = {},
): (text: string) => DateReading {
  const shown = new Set<Order | undefined>();
  for (const text of column) {
    if (text && text.length <= MAX_LENGTH && !text.includes('.')) shown.add(orderShownBy(text.replace(TIME, '')));
  }
  shown.delete(undefined);
  const [columnOrder] = shown.size === 1 ? shown : [];

  return (written) => {
    const text = written.trim();
    if (text.length > MAX_LENGTH) return UNREADABLE;
    const time = TIME.exec(text);
    const read = readDay(time ? text.slice(0, time.index) : text, columnOrder);
    if ('fault' in read) return read;
    const [digits = '', month, day] = read;
    const year = Number(digits) + (digits.length === 2 ? 2000 : 0);
    if (digits.length === 2 && year > now.getUTCFullYear() + (mayBePast ? 0 : YEARS_AHEAD)) return NO_CENTURY;
    const date = new Date(Date.UTC(year, month - 1, day));
    // Date rolls 30 February over into March.
    if (date.getUTCFullYear() !== year || date.getUTCMonth() !== month - 1) return UNREADABLE;
    const iso = date.toISOString().slice(0, 10);
    return time ? withTime(iso, time) : { iso };
  };
}

/** A day alone lasts to its end, in UTC. */
export const lastMomentOf = (iso: string): string => (iso.includes('T') ? iso : `${iso}T23:59:59Z`);
