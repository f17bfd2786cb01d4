import { pastState, whyUnknown } from '@app/mirror/held/past';
import { AttributeTree } from '@store/mirror/attribute-tree';
import { describeChange, type DescribedChange } from '@store/mirror/describe-change';
import { Mirror } from '@store/mirror/mirror';
import { LATEST, OPEN_ENDED, recordKey, type RecordKey, type RecordKind } from '@store/mirror/records';
import { otherDifference, pastDifference, type OpenSide, type Side } from './quiet-differences';

const KINDS: RecordKind[] = [
  'attribute',
  'history',
  'alias',
  'issuer',
  'did',
  'did-at',
  'proxy',
  'status-list',
  'schema',
  'policies',
];

/** Within one mirror, only what got a new version between the two moments can differ. */
function* keysToCompare(from: OpenSide, to: OpenSide, kind: RecordKind): Generator<RecordKey> {
  if (from.file === to.file) {
    const sql = 'SELECT DISTINCT kind, did, item FROM record WHERE kind = ? AND since > ? AND since <= ?';
    return yield* to.mirror
      .prepare<RecordKey>(sql)
      .all(kind, Math.min(from.moment, to.moment), Math.max(from.moment, to.moment));
  }
  for (const row of to.mirror.records.rowsOfKind(kind, to.moment)) yield row;
  for (const row of from.mirror.records.rowsOfKind(kind, from.moment)) {
    if (!to.mirror.records.get(row, to.moment)?.value) yield row;
  }
}

function keysWithPast(from: OpenSide, to: OpenSide, kind: RecordKind): Iterable<RecordKey> {
  const sql = `SELECT DISTINCT kind, did, item FROM record WHERE kind = ? AND until < ${OPEN_ENDED}`;
  const keys = [from, to].flatMap(({ mirror }) => mirror.prepare<RecordKey>(sql).all(kind));
  return new Map(keys.map((key) => [`${key.did} ${key.item}`, key])).values();
}

/** Changes that may lie on either side of a compared moment. */
function* undatedChanges({ mirror, moment, now }: OpenSide): Generator<DescribedChange> {
  if (moment === LATEST) return;
  if (now < moment) {
    const message = `What changed before the first sync, of ${new Date(moment).toISOString()}, is unknown: no log of the ledger was read.`;
    yield { kind: 'unknown', did: '', message };
  }
  const sql = `SELECT DISTINCT kind, did, item FROM record
    WHERE kind = 'attribute' AND event_id IS NULL AND (coalesce(first_seen, since) > @now OR is_replayed)`;
  for (const key of mirror.prepare<RecordKey>(sql).all({ now })) {
    const state = pastState(mirror, key, now);
    if (state?.certainty !== 'unknown') continue;
    const message = `How it stood at ${new Date(now).toISOString()} is unknown. ${whyUnknown('it', state)}`;
    yield { kind: 'unknown', did: key.did, attributeId: key.item, message };
  }
}

function* differences(from: OpenSide, to: OpenSide): Generator<DescribedChange> {
  const undated = [...undatedChanges(from), ...undatedChanges(to)];
  const unknownIds = new Set(undated.map(({ attributeId }) => attributeId));
  yield* undated;
  for (const kind of KINDS) {
    for (const key of keysToCompare(from, to, kind)) {
      if (kind === 'attribute' && from.file === to.file && unknownIds.has(key.item)) continue;
      const change = describeChange(from.mirror.records.get(key, from.moment), to.mirror.records.get(key, to.moment));
      const difference = change ?? otherDifference(from, to, key);
      if (difference) yield difference;
    }
    if (from.file !== to.file) for (const key of keysWithPast(from, to, kind)) yield* pastDifference(from, to, key);
  }
  const where = "filing = 'filed' AND valid_until >= @since AND valid_until < @now";
  for (const { did, attributeId, validUntil } of new AttributeTree(to.mirror, to.moment, to.now).select(where, {
    since: from.now,
  })) {
    const wasHeld = from.mirror.records.get(recordKey('attribute', did, attributeId), from.moment)?.value;
    if (wasHeld)
      yield { kind: 'expired', did, attributeId, message: `Expired on ${new Date(validUntil ?? 0).toISOString()}.` };
  }
}

export const findDifferences = ({ from, to }: { from: Side; to: Side }): Promise<DescribedChange[]> =>
  Mirror.read(from.file, (one) =>
    Mirror.read(to.file, (other) => [...differences({ ...from, mirror: one }, { ...to, mirror: other })]),
  );
