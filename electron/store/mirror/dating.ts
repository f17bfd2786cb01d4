import { EVENT_KINDS } from '@shared/ledger-events';
import type { Indexer } from './indexer';
import { keyOfSubject, type StoredEvent, type LogSubject } from './ledger-log';
import type { Mirror } from './mirror';
import { planDating, ROW_TEXT, rowsIn, type HeldDids, type Placement } from './plan-dating';
import { textOfValue, type Version } from './records';

const NAMED_KINDS = EVENT_KINDS.map((kind) => `'${kind}'`).join();
const OF_ISSUER = "did = ? AND kind IN ('attribute', 'history', 'issuer')";
const OF_KIND = 'did = ? AND kind = ?';
const OF_ITEM = `${OF_KIND} AND item = ?`;
const OF_DIDS = `did BETWEEN ? AND ? AND kind IN (${NAMED_KINDS}, 'history', 'issuer')`;

/**
 * Moves the versions of records to the ledger's times, and adds those that came and went unseen. The times at which
 * they were seen are kept, so it can be done again as more is known.
 */
export class Dating {
  #firstSyncEnd: number | undefined;

  constructor(
    private readonly mirror: Mirror,
    private readonly indexer: Indexer,
  ) {}

  /** Gives the subject's events. */
  date(subject: LogSubject): StoredEvent[] {
    const key = keyOfSubject(subject);
    const { kind, did, item } = key;
    const [condition, ...more] = kind === 'attribute' ? [OF_ISSUER] : item ? [OF_ITEM, kind, item] : [OF_KIND, kind];
    const events = this.mirror.ledger.ofRecord(key);
    this.apply(planDating(key, rowsIn(this.#rows(condition, did, ...more)), events, this.#endOfFirstSync()));
    return events;
  }

  /** All that the logs name or the mirror holds, in order. Schemas and policies are under the empty one. */
  dids(): string[] {
    const sql = `SELECT DISTINCT did FROM event UNION SELECT did FROM record WHERE kind IN (${NAMED_KINDS}) ORDER BY 1`;
    return this.mirror.prepare<string>(sql).pluck().all();
  }

  /** For neighbours in `dids`, which one pass over each index finds. */
  held(dids: string[]): HeldDids {
    const [first = '', last = ''] = [dids[0], dids.at(-1)];
    const [rows, events] = [this.#rows(OF_DIDS, first, last), this.mirror.ledger.textsBetween(first, last)];
    return { dids, rows, events, firstSyncEnd: this.#endOfFirstSync() };
  }

  #rows(condition: string, ...parameters: string[]): string[] {
    return this.mirror.prepare<string>(`SELECT ${ROW_TEXT} FROM record WHERE ${condition}`).pluck().all(parameters);
  }

  #endOfFirstSync(): number {
    return (this.#firstSyncEnd ??= this.mirror.syncs.firstFinished()?.finishedAt) ?? Infinity;
  }

  apply(placements: Placement[]): void {
    this.indexer.batch(() => {
      for (const placement of placements) {
        if ('id' in placement) this.#move(placement);
        else this.#add(placement);
      }
    });
  }

  #move({ id, isAttribute, since, until, eventId }: Extract<Placement, { id: number }>): void {
    const { prepare } = this.mirror;
    prepare(
      `UPDATE record SET first_seen = coalesce(first_seen, since), last_seen = iif(is_replayed, ?, last_seen),
       since = ?, until = ?, event_id = ? WHERE id = ?`,
    ).run(since, since, until, eventId, id);
    if (isAttribute) prepare('UPDATE attribute SET since = ?, until = ? WHERE record_id = ?').run(since, until, id);
  }

  #add({ key, value, since, until, eventId }: Exclude<Placement, { id: number }>): void {
    const { lastInsertRowid } = this.mirror
      .prepare(
        `INSERT INTO record (kind, did, item, since, last_seen, until, present, value, event_id, is_replayed)
       VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, 1)`,
      )
      .run(key.kind, key.did, key.item, since, since, until, Number(value !== null), textOfValue(value), eventId);
    this.indexer.addEarlier({ ...key, value, id: Number(lastInsertRowid), since, lastSeen: since, until } as Version);
  }
}
