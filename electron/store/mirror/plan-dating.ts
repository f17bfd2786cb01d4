import { isDeepStrictEqual } from 'node:util';
import { groupBy } from '@shared/group-by';
import { EVENT_KINDS } from '@shared/ledger-events';
import type { Attribute } from '@trust/records';
import { eventsIn, type StoredEvent } from './ledger-log';
import { OPEN_ENDED, recordKey, type History, type RecordKey, type RecordKind } from './records';
import { datedRevisions } from './revisions';
import { BLOCK_TIME_PRECISION_MS, issuerStages, revisionStage, stagesOf, type Stage } from './timelines';

/** A version of a record, with the times at which it was seen. */
export interface Row extends RecordKey {
  id: number;
  since: number;
  until: number;
  firstSeen: number;
  lastSeen: number;
  eventId: number | null;
  isReplayed: number;
  content: unknown;
}

/** A `Row` as one JSON text. The driver makes that faster than columns, and it passes to another thread at little cost. */
export const ROW_TEXT = `concat('[',
  json_array(id, kind, did, item, since, until, coalesce(first_seen, since), last_seen, event_id, is_replayed),
  ',', coalesce(value, 'null'), ']')`;

function parseRowText(text: string): Row {
  const [[id, kind, did, item, since, until, firstSeen, lastSeen, eventId, isReplayed], content] = JSON.parse(text);
  return { id, kind, did, item, since, until, firstSeen, lastSeen, eventId, isReplayed, content };
}

/** In the order in which they were stored. */
export const rowsIn = (texts: string[]): Row[] => texts.map(parseRowText).sort((a, b) => a.id - b.id);

/** All that the dating of some DIDs rests on. */
export interface HeldDids {
  dids: string[];
  rows: string[];
  /** As `LedgerLog.textsBetween` gives them. */
  events: string[];
  firstSyncEnd: number;
}

/** Where a version belongs. One that the mirror holds has an id, and one that came and went unseen a key and a value. */
export type Placement = { since: number; until: number; eventId: number | null } & (
  { id: number; isAttribute: boolean } | { key: RecordKey; value: unknown }
);

/** A version in its place. It lacks a row if the mirror does not hold it yet. */
interface Placed {
  row?: Row;
  stage?: Stage;
  since: number;
}

/** Within the second that a block names, our own looks tell more. */
function refined(time: number, before: Row | undefined, own: Row | undefined): number {
  const isNear = (look: number): boolean => Math.abs(look - time) <= BLOCK_TIME_PRECISION_MS;
  if (own && own.firstSeen < time && isNear(own.firstSeen)) return own.firstSeen;
  return before && before.lastSeen >= time && isNear(before.lastSeen) ? before.lastSeen + 1 : time;
}

/** Which of the stages from `from` on a version that was seen is. */
function stageIndexOf(stages: Stage[], from: number, { content, firstSeen }: Row): number {
  const fitting = [...stages.keys()].filter((index) => index >= from && stages[index]?.matches(content));
  const begun = fitting.filter((index) => (stages[index]?.time ?? 0) <= firstSeen + BLOCK_TIME_PRECISION_MS);
  return begun.at(-1) ?? (content === null ? undefined : fitting[0]) ?? -1;
}

/** A proxy that was removed before the mirror looked is known from the ledger alone. */
function comeAndGone(stages: Stage[]): Placed[] {
  if (stages.at(-1)?.value !== null) return [];
  return stages.flatMap((stage) => (stage.value === undefined ? [] : { stage, since: stage.time ?? 0 }));
}

function place(seen: Row[], stages: Stage[], firstSyncEnd: number): Placed[] {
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
    while (unseen.length > 0 && unseen.at(-1)?.value === undefined && row.content !== null) stage = unseen.pop();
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

/** Leaves out the versions that are in their place already. */
function placementsOf(key: RecordKey, rows: Row[], stages: Stage[], firstSyncEnd: number): Placement[] {
  const placements: Placement[] = [];
  const move = (row: Row, since: number, until: number, eventId: number | null): void => {
    if (row.since !== since || row.until !== until || row.eventId !== eventId)
      placements.push({ id: row.id, isAttribute: key.kind === 'attribute', since, until, eventId });
  };
  const seen = rows.filter(({ isReplayed }) => !isReplayed);
  const placed = seen.length > 0 ? place(seen, stages, firstSyncEnd) : comeAndGone(stages);
  const spare = new Set(rows.filter(({ isReplayed }) => isReplayed));
  let until = OPEN_ENDED;
  for (const { row, stage, since: wanted } of placed.reverse()) {
    const since = Math.min(wanted, until);
    const eventId = stage?.event?.id ?? null;
    const held =
      row ?? [...spare].find((other) => other.eventId === eventId && isDeepStrictEqual(other.content, stage?.value));
    if (held) move(held, since, until, eventId);
    else if (since < until) placements.push({ key, value: stage?.value, since, until, eventId });
    if (held) spare.delete(held);
    until = since;
  }
  for (const row of spare) move(row, row.since, row.since, row.eventId);
  return placements;
}

const versionsByItem = (rows: Row[], wanted: RecordKind): Map<string, Row[]> =>
  groupBy(
    rows.filter(({ kind }) => kind === wanted),
    ({ item }) => item,
  );

function planIssuer(did: string, rows: Row[], events: StoredEvent[], firstSyncEnd: number): Placement[] {
  const histories = versionsByItem(rows, 'history');
  const firsts: (StoredEvent | undefined)[] = [];
  const attributes = [...versionsByItem(rows, 'attribute')].flatMap(([item, versions]) => {
    const seen = versions.map(({ content }) => content as Attribute | null);
    const revisions = datedRevisions(histories.get(item)?.at(-1)?.content as History | undefined, seen, events);
    if (seen.some(Boolean)) firsts.push(revisions[0]?.event);
    return placementsOf(recordKey('attribute', did, item), versions, revisions.map(revisionStage), firstSyncEnd);
  });
  const issuer = versionsByItem(rows, 'issuer').get('') ?? [];
  return [...attributes, ...placementsOf(recordKey('issuer', did), issuer, issuerStages(firsts), firstSyncEnd)];
}

/** Where the ledger puts the versions of a subject's records. It needs no database, so another thread can work it out. */
export function planDating(
  { kind, did }: RecordKey,
  rows: Row[],
  events: StoredEvent[],
  firstSyncEnd: number,
): Placement[] {
  if (kind === 'attribute') return planIssuer(did, rows, events, firstSyncEnd);
  const [held, logged] = [versionsByItem(rows, kind), groupBy(events, ({ item }) => item)];
  return [...new Set([...held.keys(), ...logged.keys()])].flatMap((item) => {
    const key = recordKey(kind, did, item);
    return placementsOf(key, held.get(item) ?? [], stagesOf(key, logged.get(item) ?? []), firstSyncEnd);
  });
}

/** For each subject of these DIDs that the logs name or the mirror holds. */
export function planDatings({ dids, rows, events, firstSyncEnd }: HeldDids): Placement[] {
  const rowsOf = groupBy(rowsIn(rows), ({ did }) => did);
  const eventsOf = new Map(events.map(eventsIn).map((own) => [own[0]?.did, own]));
  const placements: Placement[][] = [];
  for (const did of dids) {
    const held = rowsOf.get(did) ?? [];
    for (const kind of EVENT_KINDS) {
      const logged = eventsOf.get(did)?.filter((event) => event.kind === kind) ?? [];
      if (logged.length > 0 || held.some((row) => row.kind === kind))
        placements.push(planDating(recordKey(kind, did), held, logged, firstSyncEnd));
    }
  }
  return placements.flat();
}
