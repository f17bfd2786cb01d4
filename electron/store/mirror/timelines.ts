import { isDeepStrictEqual } from 'node:util';
import { keyDatesOf, replayDocument, rightsIn } from '@trust/did/replay';
import type { DidDocument } from '@trust/records';
import type { LedgerLog, StoredEvent, Subject } from './ledger-log';
import type { RecordReader } from './record-reader';
import { recordKey, type RecordKey, type Version } from './records';
import { revisionsOf } from './revisions';

export interface Held {
  records: RecordReader;
  ledger: LedgerLog;
}

/** One state of a record, as the ledger tells it. */
export interface Stage {
  /** Undefined, like `time`, for a revision that no log names. */
  event?: StoredEvent;
  time?: number;
  /** Undefined where the logs do not give the content. */
  value?: unknown;
  matches(seen: unknown): boolean;
}

const isPresent = (seen: unknown): boolean => seen !== null;
const stageOf = (event: StoredEvent, more: Omit<Stage, 'event'>): Stage => ({ event, time: event.time, ...more });

function attributeStages(held: Held, { did, item }: RecordKey): Stage[] {
  return revisionsOf(held, did, item).map(({ revision, event }) => ({
    event,
    time: event?.time,
    value: revision,
    matches: (seen) => (seen as typeof revision | null)?.hash === revision.hash,
  }));
}

function documentStages({ ledger }: Held, key: RecordKey): Stage[] {
  const events = ledger.ofRecord(key);
  const times = [...new Set(events.flatMap((event) => [event.time, ...keyDatesOf(event)]))].sort((a, b) => a - b);
  return times.flatMap((time) => {
    const before = events.filter((event) => event.time <= time);
    const value = replayDocument(key.did, before, time);
    if (!value) return [];
    const matches = (seen: unknown): boolean => isPresent(seen) && rightsIn(seen as DidDocument) === rightsIn(value);
    return [{ event: before.at(-1), time, value, matches }];
  });
}

function policyStages({ ledger }: Held, key: RecordKey): Stage[] {
  const names = new Set<unknown>();
  return ledger.ofRecord(key).map((event) => {
    if (event.name === 'UserAttributeInserted') names.add(event.args.attribute);
    else names.delete(event.args.attribute);
    const value = [...names];
    return stageOf(event, { value, matches: (seen) => isDeepStrictEqual(new Set(seen as string[]), new Set(value)) });
  });
}

/** Oldest first. */
export function stagesOf(held: Held, key: RecordKey): Stage[] {
  if (key.kind === 'attribute') return attributeStages(held, key);
  if (key.kind === 'did') return documentStages(held, key);
  if (key.kind === 'policies') return policyStages(held, key);
  if (key.kind === 'issuer') {
    // An issuer begins with its first attribute.
    const firsts = held.records
      .ofDid('attribute', key.did)
      .map(({ item }) => revisionsOf(held, key.did, item)[0]?.event);
    const [first] = firsts.flatMap((event) => event ?? []).sort((a, b) => a.block - b.block);
    return first && !firsts.includes(undefined) ? [stageOf(first, { matches: isPresent })] : [];
  }
  return held.ledger
    .ofRecord(key)
    .map((event) =>
      stageOf(
        event,
        event.name === 'RemoveIssuerProxy' ? { value: null, matches: (seen) => !seen } : { matches: isPresent },
      ),
    );
}

/** A block's time is a whole second, by a clock that is not ours. */
export const BLOCK_TIME_PRECISION_MS = 1000;

/** Whether the events of a DID account for a document that the registry served. */
export function explains(events: readonly StoredEvent[], { did, value, lastSeen }: Version<'did'>): boolean {
  const asked = [lastSeen, lastSeen + BLOCK_TIME_PRECISION_MS].map((time) => Math.max(time, events.at(-1)?.time ?? 0));
  return asked.some((time) => {
    const replayed = replayDocument(did, events, time);
    return value && replayed && rightsIn(replayed) === rightsIn(value);
  });
}

/** Whether the records show all that the logs say of a subject, so that it need not be read until they name it again. */
export function isReflected({ records, ledger }: Held, { kind, name }: Subject): boolean {
  if (kind === 'did') {
    const key = recordKey(kind, name);
    const [document, events] = [records.get(key), ledger.ofRecord(key)];
    return document?.value ? explains(events, document) : events.length === 0;
  }
  if (kind === 'schema' || kind === 'policies') {
    const key = recordKey(kind, '', name);
    const seen = records.get(key);
    return !seen || (stagesOf({ records, ledger }, key).at(-1)?.matches(seen.value) ?? true);
  }
  const events = ledger.ofRecord(recordKey(kind, name));
  if (kind === 'attribute') {
    const latest = new Map(events.map(({ item, args }) => [item, String(args.revisionId)]));
    return [...latest.values()].every((id) => records.attributeIdOf(name, id) !== undefined);
  }
  const exists = new Map(events.map((event) => [event.item, event.name !== 'RemoveIssuerProxy']));
  return [...exists].every(([id, isThere]) => Boolean(records.get(recordKey(kind, name, id))?.value) === isThere);
}
