import { isDeepStrictEqual } from 'node:util';
import type { Attribute } from '@trust/records';
import type { RecordReader } from './record-reader';
import { recordKey, type History, type Observation, type RecordKey } from './records';

function rewriteOfAttribute(before: Attribute | null | undefined, after: Attribute | null): string | undefined {
  if (!before) return undefined;
  if (!after) return `The registry no longer has this attribute. Its last revision was ${before.hash}.`;
  return before.hash === after.hash ? `The content of revision ${after.hash} has changed.` : undefined;
}

function rewriteOfHistory(
  records: RecordReader,
  { did, item, seenAt }: Observation,
  after: History,
): string | undefined {
  const before = records.get(recordKey('history', did, item))?.value;
  // A revision first seen after the list was asked for need not be in it.
  const latest = records.get(recordKey('attribute', did, item), seenAt - 1)?.value;
  const ids = [...after.earlier.map(({ hash }) => hash), after.latest];
  const seenIds = before ? [...before.earlier.map(({ hash }) => hash), before.latest] : [];

  const lost = [...seenIds, ...(latest ? [latest.hash] : [])].find((id) => !ids.includes(id));
  if (lost) return `Revision ${lost} is no longer in the attribute's history.`;
  const moved = seenIds.find((id, position) => ids[position] !== id);
  if (moved) return `Revision ${moved} has moved within the attribute's history.`;
  const altered = [...(before?.earlier ?? []), ...(latest ? [latest] : [])].find((seen) =>
    after.earlier.some((now) => now.hash === seen.hash && !isDeepStrictEqual(now, seen)),
  );
  return altered && `The content of revision ${altered.hash} has changed.`;
}

/** The ledger only ever appends revisions. Says how a fact that differs from what is held goes against that. */
export function detectRewrite(records: RecordReader, fact: Observation): string | undefined {
  if (fact.kind === 'history') return fact.value ? rewriteOfHistory(records, fact, fact.value) : undefined;
  return fact.kind === 'attribute' ? rewriteOfAttribute(records.get(fact)?.value, fact.value) : undefined;
}

/** EBSI's APIs also answer 404 when their own call to the ledger fails. That alone rewrote nothing. */
export function isBackUnchanged(records: RecordReader, { did, item }: RecordKey): boolean {
  const [before, gone, back] = records.versions(recordKey('attribute', did, item)).slice(-3);
  const rewrites = records.versions(recordKey('rewrite', did, item));
  const isOnlyRewrite = rewrites.at(-1)?.since === gone?.since && !rewrites.at(-2)?.value;
  return isOnlyRewrite && isDeepStrictEqual(before?.value, back?.value);
}
