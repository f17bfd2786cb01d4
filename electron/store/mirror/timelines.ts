import { isDeepStrictEqual } from 'node:util';
import { isSameDocument, keyDatesOf, replayDocument } from '@trust/did/replay';
import { isObject, nestsDeeperThan, parseJson, readEach, stringsOf, textOf } from '@trust/json';
import { LIMITS } from '@trust/limits';
import type { DidDocument } from '@trust/records';
import { keyOfSubject, type StoredEvent, type LogSubject } from './ledger-log';
import type { Mirror } from './mirror';
import type { HeldProxy, RecordKey, Version } from './records';
import { revisionsOf, type DatedRevision } from './revisions';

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

export const revisionStage = ({ revision, event }: DatedRevision): Stage => ({
  event,
  time: event?.time,
  value: revision,
  matches: (seen) => (seen as typeof revision | null)?.hash === revision.hash,
});

/** An issuer begins with its first attribute. */
export function issuerStages(firstRevisions: (StoredEvent | undefined)[]): Stage[] {
  const [first] = firstRevisions.flatMap((event) => event ?? []).sort((a, b) => a.block - b.block);
  return first && !firstRevisions.includes(undefined) ? [stageOf(first, { matches: isPresent })] : [];
}

function documentStages(key: RecordKey, events: StoredEvent[]): Stage[] {
  const times = new Set<number>();
  for (const event of events) for (const time of [event.time, ...keyDatesOf(event)]) times.add(time);
  return readEach(
    [...times].sort((a, b) => a - b),
    (time) => {
      const before = events.filter((event) => event.time <= time);
      const value = replayDocument(key.did, before, time);
      const matches = (seen: unknown): boolean => isSameDocument(seen as DidDocument | null, value);
      return value && { event: before.at(-1), time, value, matches };
    },
  );
}

function policyStages(events: StoredEvent[]): Stage[] {
  const names = new Set<unknown>();
  return events.map((event) => {
    if (event.name === 'UserAttributeInserted') names.add(event.args.attribute);
    else names.delete(event.args.attribute);
    const value = [...names];
    return stageOf(event, { value, matches: (seen) => isDeepStrictEqual(new Set(seen as string[]), new Set(value)) });
  });
}

function schemaStage(event: StoredEvent): Stage {
  const value = parseJson(String(event.args.schema));
  if (!isObject(value) || nestsDeeperThan(value, LIMITS.jsonDepth)) return stageOf(event, { matches: isPresent });
  return stageOf(event, { value, matches: (seen) => isDeepStrictEqual(seen, value) });
}

function proxyStage(event: StoredEvent): Stage {
  if (event.name === 'RemoveIssuerProxy') return stageOf(event, { value: null, matches: (seen) => !seen });
  const told = parseJson(String(event.args.proxy));
  if (!isObject(told)) return stageOf(event, { matches: isPresent });
  const value: HeldProxy = {
    prefix: textOf(told.prefix) ?? '',
    testSuffix: textOf(told.testSuffix) ?? '',
    headerNames: stringsOf(told.headerNames),
    secrets: stringsOf(told.secrets),
  };
  return stageOf(event, { value, matches: (seen) => isDeepStrictEqual(seen, value) });
}

/** Of a DID document, a proxy, a schema or an account's policies, from that record's events. Oldest first. */
export function stagesOf(key: RecordKey, events: StoredEvent[]): Stage[] {
  if (key.kind === 'did') return documentStages(key, events);
  return key.kind === 'policies' ? policyStages(events) : events.map(key.kind === 'proxy' ? proxyStage : schemaStage);
}

/** A block's time is a whole second, by a clock that is not ours. */
export const BLOCK_TIME_PRECISION_MS = 1000;

/** Whether the events of a DID account for a document that the registry served. */
export function explains(events: readonly StoredEvent[], { did, value, lastSeen }: Version<'did'>): boolean {
  const asked = [lastSeen, lastSeen + BLOCK_TIME_PRECISION_MS].map((time) => Math.max(time, events.at(-1)?.time ?? 0));
  return asked.some((time) => isSameDocument(value, replayDocument(did, events, time)));
}

function isShown(held: Mirror, { id, did, item, args }: StoredEvent): boolean {
  const attributeId = held.records.attributeIdOf(did, String(args.revisionId ?? item));
  // v4 ignores a `setAttributeMetadata` that names a later revision.
  if (args.revisionId || attributeId !== item) return attributeId !== undefined;
  return revisionsOf(held, did, item).some(({ event }) => event?.id === id);
}

/** Whether the records show all that the logs say of a subject, so that it need not be read until they name it again. */
export function isReflected(held: Mirror, subject: LogSubject, events: StoredEvent[]): boolean {
  const key = keyOfSubject(subject);
  const latest = [...new Map(events.map((event) => [event.item, event])).values()];
  if (key.kind === 'attribute') return latest.every((event) => isShown(held, event));
  if (key.kind === 'proxy')
    return latest.every((event) => proxyStage(event).matches(held.records.get(event)?.value ?? null));
  const seen = held.records.get(key);
  if (key.kind === 'did') return seen?.value ? explains(events, seen as Version<'did'>) : events.length === 0;
  return !seen || (stagesOf(key, events).at(-1)?.matches(seen.value) ?? true);
}
