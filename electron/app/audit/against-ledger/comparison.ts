import type { LedgerCursor, LedgerEvent } from '@shared/ledger-events';
import type { LedgerDifference, LedgerDifferenceKind } from '@shared/register';
import { iso } from '@shared/time';
import type { Mirror } from '@store/mirror/mirror';
import type { RecordKey } from '@store/mirror/records';
import { BLOCK_TIME_PRECISION_MS } from '@store/mirror/timelines';

/** A snapshot that names its last block is held to that, and to its maker's clock only loosely. */
const CLOCK_SLACK_MS = 60_000;

/** A mirror may lack a registry's contract, or the early ones of the writes that leave no log. */
export function hasLookedFor(cursor: LedgerCursor | undefined, { kind, name, block }: LedgerEvent): boolean {
  return Boolean(cursor?.contracts[kind]) && !(name.startsWith('setAttribute') && block < (cursor?.callsFrom ?? 0));
}

/** A snapshot beside a mirror that has just been synced, and what the snapshot claims to cover. */
export class Comparison {
  readonly cursor: LedgerCursor | undefined;
  readonly #syncedAt: number;
  readonly #found = new Map<string, LedgerDifference>();

  constructor(
    readonly snapshot: Mirror,
    readonly own: Mirror,
  ) {
    this.cursor = snapshot.ledger.cursor();
    this.#syncedAt = snapshot.syncs.lastFinished()?.startedAt ?? 0;
  }

  get differences(): LedgerDifference[] {
    return [...this.#found.values()];
  }

  /** Whether the snapshot says that it has read the logs as far as this event. */
  hasRead(event: LedgerEvent): boolean {
    return event.block <= (this.cursor?.block ?? -1) && hasLookedFor(this.cursor, event);
  }

  isDue(event: LedgerEvent): boolean {
    return (
      this.hasRead(event) || event.time + (this.cursor ? CLOCK_SLACK_MS : BLOCK_TIME_PRECISION_MS) <= this.#syncedAt
    );
  }

  /** A record and its log tell of one event, which is named once. */
  note(difference: LedgerDifferenceKind, { kind, did, item }: RecordKey, message: string, transaction?: string): void {
    const key = JSON.stringify([difference, kind, did, item, transaction]);
    if (!this.#found.has(key)) this.#found.set(key, { difference, kind, did, item, message, transaction });
  }

  /** For what the ledger has and the snapshot lacks. Without a log, only our own earlier look can date it. */
  lacks(key: RecordKey, what: string, event: LedgerEvent | undefined, seenAt = Infinity): void {
    if (event) {
      const message = `${what}, at ${iso(event.time)} in block ${event.block}.`;
      this.note(this.isDue(event) ? 'left-out' : 'later', key, message, event.transaction);
    } else if (seenAt <= this.#syncedAt) this.note('left-out', key, `${what}. Your mirror saw that at ${iso(seenAt)}.`);
    else this.note('undated', key, `${what}. No log says since when.`);
  }
}
