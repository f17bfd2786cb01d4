/** Whole Unix seconds, rounded down, as JWT claims have them. */
export function secondsOf(date: Date): number {
  return Math.floor(date.getTime() / 1000);
}

/** `2024-01-31T12:00:00Z` */
export function isoOf(seconds: number): string {
  return new Date(seconds * 1000).toISOString().replace('.000Z', 'Z');
}

// The years 0 to 9999.
const EARLIEST = -62_167_219_200;
const LATEST = 253_402_300_799;

export function readNumericDate(value: unknown): number | undefined {
  return typeof value === 'number' && value >= EARLIEST && value <= LATEST ? Math.floor(value) : undefined;
}

const DATE_TIME = /^(\d{4})-(\d\d)-(\d\d)(?:[T ](\d\d:\d\d)(?::(\d\d)(?:\.\d+)?)?(Z|[+-]\d\d:?\d\d)?)?$/i;

/** A date without a zone is read as UTC, never as local time. */
export function readDateTime(value: unknown): { seconds: number; hasZone: boolean } | undefined {
  if (typeof value !== 'string') return undefined;
  const match = DATE_TIME.exec(value);
  if (!match) return undefined;
  const [, year, month, day, time = '00:00', second = '00', zone] = match;
  const parsed = Date.parse(`${year}-${month}-${day}T${time}:${second === '60' ? '59' : second}${zone ?? 'Z'}`);
  // Date.parse rolls 30 February over into March.
  const dayExists = Number(day) <= 28 || new Date(`${year}-${month}-${day}`).getUTCDate() === Number(day);
  return Number.isNaN(parsed) || !dayExists ? undefined : { seconds: parsed / 1000, hasZone: zone !== undefined };
}
