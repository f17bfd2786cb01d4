export const DAY_SECONDS = 86_400;
export const DAY_MS = DAY_SECONDS * 1000;

/** Of a time in milliseconds. */
export const iso = (time: number): string => new Date(time).toISOString();

/** What `--at` asks for: a time, or `issued` for each token's own date. */
export function momentOf(at: string | undefined): { at?: Date; atIssue?: true } {
  if (at === 'issued') return { atIssue: true };
  return { at: at === undefined ? undefined : new Date(at) };
}

/** A ledger takes any number for a time, and a later one than this has no ISO form. */
export const LAST_SECOND_OF_9999 = 253_402_300_799;
