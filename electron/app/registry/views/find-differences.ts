import { AttributeTree } from '@store/mirror/attribute-tree';
import { describeChange, type DescribedChange } from '@store/mirror/describe-change';
import { Mirror } from '@store/mirror/mirror';
import { recordKey, type RecordKey, type RecordKind } from '@store/mirror/records';

export interface Side {
  file: string;
  moment: number;
  now: number;
}

type OpenSide = Side & { mirror: Mirror };

const KINDS: RecordKind[] = ['attribute', 'did', 'proxy', 'status-list', 'schema'];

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

function* differences(from: OpenSide, to: OpenSide): Generator<DescribedChange> {
  for (const kind of KINDS) {
    for (const key of keysToCompare(from, to, kind)) {
      const change = describeChange(from.mirror.records.get(key, from.moment), to.mirror.records.get(key, to.moment));
      if (change) yield change;
    }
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

export function findDifferences({ from, to }: { from: Side; to: Side }): DescribedChange[] {
  const open = (side: Side): OpenSide => ({ ...side, mirror: Mirror.open(side.file, { readonly: true }) });
  const sides = [open(from), open(to)] as const;
  try {
    return [...differences(...sides)];
  } finally {
    sides.forEach(({ mirror }) => mirror.close());
  }
}
