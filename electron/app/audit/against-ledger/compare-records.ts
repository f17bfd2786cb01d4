import { isDeepStrictEqual } from 'node:util';
import type { LedgerEvent } from '@shared/ledger-events';
import { iso } from '@shared/time';
import { recordKey, type RecordKey } from '@store/mirror/records';
import { revisionsOf, type DatedRevision } from '@store/mirror/revisions';
import { BLOCK_TIME_PRECISION_MS } from '@store/mirror/timelines';
import { DATING_SLACK_MS } from '@trust/audit/audit-key-events';
import { isSameDocument, replayDocument } from '@trust/did/replay';
import type { Attribute, DidDocument } from '@trust/records';
import type { Comparison } from './comparison';

/** Within a block's second a mirror goes by its own looks, so honest mirrors agree only after it. */
const SETTLED_MS = 2 * BLOCK_TIME_PRECISION_MS;

const NOT_ON_LEDGER = 'The ledger never held what the snapshot shows.';

const isSameRevision = (one: Attribute, other: Attribute): boolean =>
  (['hash', 'body', 'issuerType', 'tao', 'rootTao', 'parentAttributeId'] as const).every(
    (field) => one[field] === other[field],
  );

export function compareAttribute(comparison: Comparison, key: RecordKey<'attribute'>): void {
  const { snapshot, own } = comparison;
  const told = revisionsOf(own, key.did, key.item);
  const real: Omit<DatedRevision, 'act'>[] =
    told.length > 0 ? told : own.records.versions(key).flatMap(({ value }) => (value ? { revision: value } : []));
  const placeOf = (revision: Attribute): number => real.findIndex((held) => isSameRevision(held.revision, revision));
  const versions = snapshot.records.versions(key);
  const history = snapshot.records.get(recordKey('history', key.did, key.item))?.value;
  const shown = [...(history?.earlier ?? []), ...versions.flatMap(({ value }) => value ?? [])];
  const invented = shown.find((revision) => placeOf(revision) < 0);
  if (invented) comparison.note('added', key, `The ledger has no such revision as its ${invented.hash}.`);

  const current = snapshot.records.get(key)?.value;
  const latest = current ? placeOf(current) : -1;
  real.forEach(({ revision, event }, place) => {
    const isRead = event !== undefined && comparison.hasRead(event);
    const version = versions.find(({ value }) => value?.hash === revision.hash);
    const end = real[place + 1]?.event?.time ?? Infinity;
    // One that was replaced within its second is listed in the history alone.
    const isMissing =
      isRead && end > event.time ? !version : Boolean(history) && !shown.some(({ hash }) => hash === revision.hash);
    if (place > latest || isMissing) {
      const seenAt = own.records.revisionSeenAt(key.did, revision.hash);
      return comparison.lacks(key, `It was ${told[place]?.act ?? 'changed'}`, event, seenAt);
    }
    if (!version || !event) return;
    // Without logs a snapshot says only when it looked, which must be while the revision stood.
    const fits = isRead
      ? version.since >= event.time - DATING_SLACK_MS && version.since < event.time + SETTLED_MS
      : version.since >= event.time - DATING_SLACK_MS && version.lastSeen <= end + DATING_SLACK_MS;
    const message = `The ledger has a revision from ${iso(event.time)}, and the snapshot from ${iso(version.since)} to ${iso(version.lastSeen)}.`;
    if (!fits) comparison.note('redated', key, message, event.transaction);
  });
}

/** What the registry may have served from an event until just after it had settled. */
function documentsAround(events: readonly LedgerEvent[], event: LedgerEvent): DidDocument[] {
  const end = event.time + SETTLED_MS + BLOCK_TIME_PRECISION_MS;
  return events.flatMap(({ time }, index) =>
    time < event.time || time > end
      ? []
      : [time, event.time + SETTLED_MS, end].flatMap(
          (moment) => replayDocument(event.did, events.slice(0, index + 1), moment) ?? [],
        ),
  );
}

/** A DID's logs give every document that it ever had, with the keys of any moment. */
export function compareDocument(comparison: Comparison, key: RecordKey<'did' | 'did-at'>): void {
  const { snapshot, own } = comparison;
  const events = own.ledger.ofRecord(recordKey('did', key.did));
  if (events.length === 0) return compareLatest(comparison, key);
  const current = snapshot.records.get(key);
  let told = 0;
  for (const { id, value, since, lastSeen } of snapshot.records.versions(key)) {
    if (!value) continue;
    const last = events.findLastIndex(({ time }, index) =>
      (key.kind === 'did' ? [time, since, lastSeen] : [Number(key.item) * 1000]).some((moment) =>
        isSameDocument(value, replayDocument(key.did, events.slice(0, index + 1), moment)),
      ),
    );
    if (last < 0) comparison.note('added', key, NOT_ON_LEDGER);
    if (id === current?.id) told = last < 0 ? events.length : last + 1;
  }
  if (key.kind === 'did-at') return;
  for (const event of events.slice(told)) comparison.lacks(key, `The ledger logs ${event.name}`, event);
  for (const event of events.slice(0, told).filter((each) => comparison.hasRead(each))) {
    const theirs = snapshot.records.get(key, event.time + SETTLED_MS)?.value;
    const fitting = documentsAround(events, event);
    if (fitting.length > 0 && !fitting.some((document) => isSameDocument(theirs, document)))
      comparison.note('redated', key, `The ledger had another document at ${iso(event.time)}.`, event.transaction);
  }
}

/** No call lists these, so that a mirror lacks one says nothing. */
const UNLISTED = new Set<RecordKey['kind']>(['did-at', 'policies']);

/** For records whose earlier values the ledger does not serve. */
export function compareLatest(comparison: Comparison, key: RecordKey): void {
  const { snapshot, own } = comparison;
  const [theirs, ours] = [snapshot, own].map(({ records }) => records.get(key));
  if (isDeepStrictEqual(theirs?.value ?? null, ours?.value ?? null)) return;
  if (UNLISTED.has(key.kind) && (!theirs || isDeepStrictEqual([theirs.value, ours], [[], undefined]))) return;
  if (UNLISTED.has(key.kind) && !ours) return comparison.note('undated', key, 'Only the snapshot holds this.');

  const events =
    key.kind === 'issuer' ? own.ledger.ofRecord(recordKey('attribute', key.did)).slice(0, 1) : own.ledger.ofRecord(key);
  const last = events.at(-1);
  const isChangedSince = last && !comparison.isDue(last);
  // Without its logs, a proxy that is gone may have been there.
  const mayBeGone = key.kind === 'proxy' && own.ledger.cursor()?.contracts.proxy === undefined;
  if (theirs?.value && !isChangedSince && (last || (!ours?.value && !mayBeGone)))
    comparison.note('added', key, 'The ledger did not hold what the snapshot shows.');
  else comparison.lacks(key, theirs?.value ? 'It changed' : 'It was added', last, ours?.since);
}
