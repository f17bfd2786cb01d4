import type { Indexer } from './indexer';
import { eventsIn, keyOfSubject, type StoredEvent, type Subject } from './ledger-log';
import type { Mirror } from './mirror';
import { planDating, type HeldRow, type HeldSubject, type Placement } from './plan-dating';
import { textOfValue, type Version } from './records';

export const DATED_COLUMNS = `id, since, until, coalesce(first_seen, since) AS firstSeen, last_seen AS lastSeen,
  event_id AS eventId, is_replayed AS isReplayed, value`;

const SELECT = `SELECT ${DATED_COLUMNS}, kind, item FROM record WHERE did = ?`;
const OF_ISSUER = `${SELECT} AND kind IN ('attribute', 'history', 'issuer')`;
const OF_KIND = `${SELECT} AND kind = ?`;
const OF_ITEM = `${OF_KIND} AND item = ?`;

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
  date(subject: Subject): StoredEvent[] {
    const held = this.held(subject);
    const events = eventsIn(held.events);
    this.apply(planDating(held, events));
    return events;
  }

  held(subject: Subject): HeldSubject {
    const { prepare, ledger, syncs } = this.mirror;
    const key = keyOfSubject(subject);
    const { kind, did, item } = key;
    const [sql, ...more] = kind === 'attribute' ? [OF_ISSUER] : item ? [OF_ITEM, kind, item] : [OF_KIND, kind];
    this.#firstSyncEnd ??= syncs.firstFinished()?.finishedAt;
    const rows = prepare<HeldRow>(sql)
      .raw()
      .all(did, ...more);
    return { key, rows, events: ledger.textOf(key), firstSyncEnd: this.#firstSyncEnd ?? Infinity };
  }

  apply(placements: Placement[]): void {
    this.indexer.batch(() => {
      for (const placement of placements) {
        if ('id' in placement) this.#move(placement);
        else this.#add(placement);
      }
    });
  }

  #move({ id, since, until, eventId }: Extract<Placement, { id: number }>): void {
    const { prepare } = this.mirror;
    prepare(
      `UPDATE record SET first_seen = coalesce(first_seen, since), last_seen = iif(is_replayed, ?, last_seen),
       since = ?, until = ?, event_id = ? WHERE id = ?`,
    ).run(since, since, until, eventId, id);
    prepare('UPDATE attribute SET since = ?, until = ? WHERE record_id = ?').run(since, until, id);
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
