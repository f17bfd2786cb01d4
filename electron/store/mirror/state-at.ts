import type { Mirror } from './mirror';
import type { Row } from './plan-dating';
import type { RecordKey } from './records';

/**
 * What the mirror knows of a record at a moment.
 * - `known`: the ledger, or looks on both sides, vouch for that version. Without one, there was no such record yet.
 * - `latest`: the moment is after the last look.
 * - `stand-in`: the moment is before the first look, and no log dates what that found.
 * - `unknown`: it changed after `from` and by `to`, and no log says when.
 */
export type StateAt =
  | { certainty: 'known'; id?: number }
  | { certainty: 'latest' | 'stand-in'; id: number }
  | { certainty: 'unknown'; from: number; to: number };

/** Undefined if the mirror has never seen the record. For kinds that the ledger never deletes, or whose removal it logs. */
export function stateAt({ prepare, syncs }: Mirror, { kind, did, item }: RecordKey, time: number): StateAt | undefined {
  const rows = prepare<Omit<Row, keyof RecordKey | 'content'> & { value: string | null; present: number }>(
    `SELECT id, since, until, coalesce(first_seen, since) AS firstSeen, last_seen AS lastSeen, event_id AS eventId,
     is_replayed AS isReplayed, value, present
     FROM record WHERE kind = ? AND did = ? AND item = ? ORDER BY since, until, id`,
  )
    .all(kind, did, item)
    // An absence after a presence was a failing node's word.
    .filter(({ present }, index, all) => present || !all.slice(0, index).some((earlier) => earlier.present));
  const index = rows.findLastIndex(({ since }) => since <= time);
  const [row, next] = [rows[index], rows[index + 1]];
  if (!row) {
    if (!next) return undefined;
    if (next.eventId || !next.present) return { certainty: 'known' };
    const [first, before] = [syncs.firstFinished(), syncs.lastFinished(time)];
    if (!first || !before || time < first.finishedAt) return { certainty: 'stand-in', id: next.id };
    const after = syncs.finished().find(({ startedAt }) => startedAt >= time);
    return after && after.finishedAt < next.firstSeen
      ? { certainty: 'known' }
      : { certainty: 'unknown', from: before.startedAt, to: next.firstSeen };
  }
  const { id, since, firstSeen, lastSeen, eventId, isReplayed, present } = row;
  if (!eventId && present && (isReplayed || time < firstSeen)) {
    return since === 0 ? { certainty: 'stand-in', id } : { certainty: 'unknown', from: since, to: row.until };
  }
  if (time <= lastSeen || next?.eventId || next?.value === row.value) return { certainty: 'known', id };
  if (!next) return { certainty: 'latest', id };
  // A sync that found no log about a dated version has seen it unchanged, without asking for it.
  const confirmedAt = Math.max(lastSeen, (eventId && syncs.lastBefore(next.firstSeen)?.startedAt) ?? 0);
  return time <= confirmedAt
    ? { certainty: 'known', id }
    : { certainty: 'unknown', from: confirmedAt, to: next.firstSeen };
}
