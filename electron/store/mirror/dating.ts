import type { Indexer } from './indexer';
import type { LedgerLog, Subject } from './ledger-log';
import type { RecordReader } from './record-reader';
import { OPEN_ENDED, recordKey, type RecordKey, type RecordKind, type Version } from './records';
import type { Prepare } from './statements';
import type { SyncLog } from './sync-log';
import { BLOCK_TIME_PRECISION_MS, stagesOf, type Stage } from './timelines';

interface Parts {
  prepare: Prepare;
  records: RecordReader;
  ledger: LedgerLog;
  syncs: SyncLog;
  indexer: Indexer;
}

export interface DatedRow {
  id: number;
  since: number;
  until: number;
  firstSeen: number;
  lastSeen: number;
  eventId: number | null;
  isReplayed: number;
  value: string | null;
}

/** A version in its place. It lacks a row if the mirror does not hold it yet. */
interface Placed {
  row?: DatedRow;
  stage?: Stage;
  since: number;
}

export const DATED_COLUMNS = `id, since, until, coalesce(first_seen, since) AS firstSeen, last_seen AS lastSeen,
  event_id AS eventId, is_replayed AS isReplayed, value`;

/** Within the second that a block names, our own looks tell more. */
function refined(time: number, before: DatedRow | undefined, own: DatedRow | undefined): number {
  const isNear = (look: number): boolean => Math.abs(look - time) <= BLOCK_TIME_PRECISION_MS;
  if (own && own.firstSeen < time && isNear(own.firstSeen)) return own.firstSeen;
  return before && before.lastSeen >= time && isNear(before.lastSeen) ? before.lastSeen + 1 : time;
}

/** Which of the stages from `from` on a version that was seen is. */
function stageIndexOf(stages: Stage[], from: number, { value, firstSeen }: DatedRow): number {
  const seen: unknown = JSON.parse(value ?? 'null');
  const fitting = stages.flatMap((stage, index) => (index >= from && stage.matches(seen) ? index : []));
  const begun = fitting.filter((index) => (stages[index]?.time ?? 0) <= firstSeen + BLOCK_TIME_PRECISION_MS);
  return begun.at(-1) ?? (value === null ? undefined : fitting[0]) ?? -1;
}

/**
 * Moves the versions of records to the ledger's times, and adds those that came and went unseen. The times at which
 * they were seen are kept, so it can be done again as more is known.
 */
export class Dating {
  constructor(private readonly parts: Parts) {}

  date({ kind, name }: Subject): void {
    if (kind === 'schema' || kind === 'policies') return this.#date(recordKey(kind, '', name));
    const kinds: RecordKind[] = kind === 'attribute' ? [kind, 'issuer'] : [kind];
    const items = this.parts.prepare<string>('SELECT DISTINCT item FROM record WHERE kind = ? AND did = ?').pluck();
    for (const each of kinds) for (const item of items.all(each, name)) this.#date(recordKey(each, name, item));
  }

  #date(key: RecordKey): void {
    const rows = this.parts
      .prepare<DatedRow>(`SELECT ${DATED_COLUMNS} FROM record WHERE kind = ? AND did = ? AND item = ? ORDER BY id`)
      .all(key.kind, key.did, key.item);
    if (rows.length === 0) return;
    const placed = this.#place(
      rows.filter(({ isReplayed }) => !isReplayed),
      stagesOf(this.parts, key),
    );
    const spare = new Set(rows.filter(({ isReplayed }) => isReplayed));
    let until = OPEN_ENDED;
    for (const { row, stage, since: wanted } of placed.reverse()) {
      const since = Math.min(wanted, until);
      const eventId = stage?.event?.id ?? null;
      const text = JSON.stringify(stage?.value);
      const held = row ?? [...spare].find((other) => other.eventId === eventId && (other.value ?? 'null') === text);
      if (held) this.#move(held, since, until, eventId);
      else if (since < until) this.#add(key, stage?.value, since, until, eventId);
      if (held) spare.delete(held);
      until = since;
    }
    for (const row of spare) this.#move(row, row.since, row.since, row.eventId);
  }

  #place(seen: DatedRow[], stages: Stage[]): Placed[] {
    const firstSyncEnd = this.parts.syncs.firstFinished()?.finishedAt ?? Infinity;
    // What the first sync found and no log names stands in for all time before it.
    const earliest = (seen[0]?.firstSeen ?? 0) <= firstSyncEnd ? 0 : undefined;
    const placed: Placed[] = [];
    let next = 0;
    seen.forEach((row, position) => {
      const before = seen[position - 1];
      const index = stageIndexOf(stages, next, row);
      let stage = stages[index];
      const unseen = stages.slice(next, Math.max(index, next));
      // Where the logs give no content, the next that was seen has to speak for it.
      while (unseen.length > 0 && unseen.at(-1)?.value === undefined && row.value !== null) stage = unseen.pop();
      unseen.forEach((other, place) => {
        if (other.value === undefined) return;
        if (other.time !== undefined) placed.push({ stage: other, since: refined(other.time, before, undefined) });
        else if ((unseen[place + 1] ?? stage)?.event) {
          const last = placed.at(-1);
          const since = last ? Math.max(last.since, before?.lastSeen ?? 0) + 1 : (earliest ?? firstSyncEnd + 1);
          placed.push({ stage: other, since });
        }
      });
      const undated = placed.length === 0 ? (earliest ?? row.firstSeen) : row.firstSeen;
      placed.push({ row, stage, since: stage?.time === undefined ? undated : refined(stage.time, before, row) });
      next = Math.max(next, index + 1);
    });
    return placed;
  }

  #move(row: DatedRow, since: number, until: number, eventId: number | null): void {
    if (row.since === since && row.until === until && row.eventId === eventId) return;
    const { prepare } = this.parts;
    prepare(
      `UPDATE record SET first_seen = coalesce(first_seen, since), since = @since, until = @until, event_id = @eventId,
       last_seen = iif(is_replayed, @since, last_seen) WHERE id = @id`,
    ).run({ id: row.id, since, until, eventId });
    prepare('UPDATE attribute SET since = ?, until = ? WHERE record_id = ?').run(since, until, row.id);
  }

  #add({ kind, did, item }: RecordKey, value: unknown, since: number, until: number, eventId: number | null): void {
    const { lastInsertRowid } = this.parts
      .prepare(
        `INSERT INTO record (kind, did, item, since, last_seen, until, present, value, event_id, is_replayed)
         VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, 1)`,
      )
      .run(
        kind,
        did,
        item,
        since,
        since,
        until,
        Number(value !== null),
        value === null ? null : JSON.stringify(value),
        eventId,
      );
    this.parts.indexer.addEarlier({
      kind,
      did,
      item,
      value,
      id: Number(lastInsertRowid),
      since,
      lastSeen: since,
      until,
    } as Version);
  }
}
