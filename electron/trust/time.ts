/** Whole Unix seconds, rounded down, as JWT claims have them. */
export function secondsOf(date: Date): number {
  return Math.floor(date.getTime() / 1000);
}

// A token states each of its few moments several times over, and writing a date is slow.
const recentlyWritten = new Map<number, string>();

/** `2024-01-31T12:00:00Z` */
export function isoOf(seconds: number): string {
  let text = recentlyWritten.get(seconds);
  if (text === undefined) {
    if (recentlyWritten.size >= 256) recentlyWritten.clear();
    recentlyWritten.set(seconds, (text = new Date(seconds * 1000).toISOString().replace('.000Z', 'Z')));
  }
  return text;
}

// The years 0 to 9999.
const EARLIEST = -62_167_219_200;
const LATEST = 253_402_300_799;

export function readNumericDate(value: unknown): number | undefined {
  return typeof value === 'number' && value >= EARLIEST && value <= LATEST ? Math.floor(value) : undefined;
}

const DATE_TIME = /^(\d{4})-(\d\d)-(\d\d)(?:[T ](\d\d:\d\d)(?::(\d\d)(?:\.\d+)?)?(Z|[+-]\d\d:?\d\d)?)?$/i;

/** As `isoOf` writes them, on a day that every year has. */
export const PLAIN_DATE_TIME =
  /^\d{4}-(?:(?:0[1-9]|1[0-2])-(?:0[1-9]|1\d|2[0-8])|(?:0[13-9]|1[0-2])-(?:29|30))T(?:[01]\d|2[0-3]):[0-5]\d:[0-5]\dZ$/;

// A credential states one moment several times in a row, and reading a date is slow too.
const lastRead = { text: '1970-01-01T00:00:00Z', seconds: 0 };

/** A date without a zone is read as UTC, never as local time. */
export function readDateTime(value: unknown): { seconds: number; hasZone: boolean } | undefined {
  if (typeof value !== 'string') return undefined;
  if (value !== lastRead.text && PLAIN_DATE_TIME.test(value)) {
    lastRead.text = value;
    lastRead.seconds = Date.parse(value) / 1000;
  }
  if (value === lastRead.text) return { seconds: lastRead.seconds, hasZone: true };
  const match = DATE_TIME.exec(value);
  if (!match) return undefined;
  const [, year, month, day, time = '00:00', second = '00', zone] = match;
  const parsed = Date.parse(`${year}-${month}-${day}T${time}:${second === '60' ? '59' : second}${zone ?? 'Z'}`);
  // Date.parse rolls 30 February over into March.
  const dayExists = Number(day) <= 28 || new Date(`${year}-${month}-${day}`).getUTCDate() === Number(day);
  return Number.isNaN(parsed) || !dayExists ? undefined : { seconds: parsed / 1000, hasZone: zone !== undefined };
}
