import { isDeepStrictEqual } from 'node:util';
import type { Attribute } from '@trust/records';
import type { Prepare } from '../database';
import type { Indexer } from './indexer';
import { keyOfSubject, type LedgerLog, type StoredEvent, type Subject } from './ledger-log';
import { OPEN_ENDED, recordKey, type History, type RecordKey, type Version } from './records';
import { datedRevisions } from './revisions';
import type { SyncLog } from './sync-log';
import { BLOCK_TIME_PRECISION_MS, issuerStages, revisionStage, stagesOf, type Stage } from './timelines';

interface Parts {
  prepare: Prepare;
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

type Row = DatedRow & { content: unknown };

/** A version in its place. It lacks a row if the mirror does not hold it yet. */
interface Placed {
  row?: Row;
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
function stageIndexOf(stages: Stage[], from: number, { content, firstSeen }: Row): number {
  const fitting = stages.flatMap((stage, index) => (index >= from && stage.matches(content) ? index : []));
  const begun = fitting.filter((index) => (stages[index]?.time ?? 0) <= firstSeen + BLOCK_TIME_PRECISION_MS);
  return begun.at(-1) ?? (content === null ? undefined : fitting[0]) ?? -1;
}

/** A proxy that was removed before the mirror looked is known from the ledger alone. */
function comeAndGone(stages: Stage[]): Placed[] {
  if (stages.at(-1)?.value !== null) return [];
  return stages.flatMap((stage) => (stage.value === undefined ? [] : { stage, since: stage.time ?? 0 }));
}

/**
 * Moves the versions of records to the ledger's times, and adds those that came and went unseen. The times at which
 * they were seen are kept, so it can be done again as more is known.
 */
export class Dating {
  #firstSyncEnd: number | undefined;

  constructor(private readonly parts: Parts) {}

  date(subject: Subject, events = this.parts.ledger.ofSubject(subject)): void {
    const key = keyOfSubject(subject);
    const held = this.#versionsByItem(key);
    if (key.kind === 'attribute') return this.#dateIssuer(key.did, held, events);
    for (const item of new Set([...held.keys(), ...events.map(({ item }) => item)])) {
      const own = events.filter((event) => event.item === item);
      this.#date({ ...key, item }, held.get(item) ?? [], stagesOf(key, own));
    }
  }

  #dateIssuer(did: string, attributes: Map<string, Row[]>, events: StoredEvent[]): void {
    const histories = this.#versionsByItem(recordKey('history', did));
    const firsts: (StoredEvent | undefined)[] = [];
    for (const [item, rows] of attributes) {
      const seen = rows.map(({ content }) => content as Attribute | null);
      const revisions = datedRevisions(histories.get(item)?.at(-1)?.content as History | undefined, seen, events);
      if (seen.some(Boolean)) firsts.push(revisions[0]?.event);
      this.#date(recordKey('attribute', did, item), rows, revisions.map(revisionStage));
    }
    const issuer = recordKey('issuer', did);
    this.#date(issuer, this.#versionsByItem(issuer).get('') ?? [], issuerStages(firsts));
  }

  /** In the order in which they were stored. Without an item, all of a DID's records of that kind. */
  #versionsByItem({ kind, did, item }: RecordKey): Map<string, Row[]> {
    const rows = this.parts
      .prepare<[number, number, number, number, number, number | null, number, string | null, string]>(
        `SELECT ${DATED_COLUMNS}, item FROM record WHERE kind = ? AND did = ? ${item && 'AND item = ?'}`,
      )
      .raw()
      .all(kind, did, item ? [item] : [])
      .sort(([a], [b]) => a - b);
    const byItem = new Map<string, Row[]>();
    for (const [id, since, until, firstSeen, lastSeen, eventId, isReplayed, value, of] of rows) {
      const content: unknown = JSON.parse(value ?? 'null');
      byItem.set(of, [
        ...(byItem.get(of) ?? []),
        { id, since, until, firstSeen, lastSeen, eventId, isReplayed, value, content },
      ]);
    }
    return byItem;
  }

  #date(key: RecordKey, rows: Row[], stages: Stage[]): void {
    const seen = rows.filter(({ isReplayed }) => !isReplayed);
    const placed = seen.length > 0 ? this.#place(seen, stages) : comeAndGone(stages);
    const spare = new Set(rows.filter(({ isReplayed }) => isReplayed));
    let until = OPEN_ENDED;
    for (const { row, stage, since: wanted } of placed.reverse()) {
      const since = Math.min(wanted, until);
      const eventId = stage?.event?.id ?? null;
      const held =
        row ?? [...spare].find((other) => other.eventId === eventId && isDeepStrictEqual(other.content, stage?.value));
      if (held) this.#move(held, since, until, eventId);
      else if (since < until) this.#add(key, stage?.value, since, until, eventId);
      if (held) spare.delete(held);
      until = since;
    }
    for (const row of spare) this.#move(row, row.since, row.since, row.eventId);
  }

  #place(seen: Row[], stages: Stage[]): Placed[] {
    this.#firstSyncEnd ??= this.parts.syncs.firstFinished()?.finishedAt;
    const firstSyncEnd = this.#firstSyncEnd ?? Infinity;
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
    const sql = 'UPDATE record SET first_seen = ?, since = ?, until = ?, event_id = ?, last_seen = ? WHERE id = ?';
    prepare(sql).run(row.firstSeen, since, until, eventId, row.isReplayed ? since : row.lastSeen, row.id);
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
