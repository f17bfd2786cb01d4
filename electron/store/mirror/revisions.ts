import type { RevisionAct } from '@shared/ledger-events';
import type { Attribute, DatedAttribute } from '@trust/records';
import type { StoredEvent } from './ledger-log';
import type { Mirror } from './mirror';
import { recordKey, type History } from './records';

export interface DatedRevision {
  revision: Attribute;
  act: RevisionAct;
  /** Undefined where no log names it. */
  event?: StoredEvent;
}

function actOf({ issuerType, body }: Attribute, earlier: Attribute[]): RevisionAct {
  if (issuerType === 'Revoked') return 'revoked';
  if (body === '') return 'invited';
  const before = earlier.findLast((other) => other.issuerType === 'Revoked' || other.body !== '');
  if (!before) return 'accredited';
  return before.issuerType === 'Revoked' ? 'reinstated' : 'renewed';
}

/**
 * A call of `setAttributeMetadata` on v4 does not say which revision it made. From the first call on no write is
 * missing, so any that does name its revision places the others. Without one, they are the last revisions.
 */
function eventsOf(revisions: Attribute[], events: StoredEvent[]): (StoredEvent | undefined)[] {
  const found = revisions.map(({ hash }) => events.find(({ args }) => args.revisionId === hash));
  const own = events.filter((event) => event.item === revisions[0]?.hash || found.includes(event));
  const first = own.findIndex(({ name }) => name.startsWith('setAttribute'));
  const writes = first < 0 ? [] : own.slice(first);
  const named = writes.findIndex((write) => found.includes(write));
  const start = named < 0 ? revisions.length - writes.length : found.indexOf(writes[named]) - named;
  writes.forEach((write, index) => {
    const revision = revisions[start + index];
    if (revision?.body === '' && revision.issuerType === write.args.issuerType) found[start + index] ??= write;
  });
  return found;
}

/** `seen` are the attribute's versions, and `events` those of all of its DID's attributes. */
export function datedRevisions(
  history: History | null | undefined,
  seen: (Attribute | null)[],
  events: StoredEvent[],
): DatedRevision[] {
  const latest = history && seen.findLast((value) => value?.hash === history.latest);
  if (!history || !latest) return [];
  const all = [...history.earlier, latest];
  const found = eventsOf(all, events);
  return all.map((revision, index) => ({ revision, act: actOf(revision, all.slice(0, index)), event: found[index] }));
}

export function datedByLogs({ ledger }: Mirror, did: string, revisions: Attribute[]): DatedAttribute[] {
  const events = eventsOf(revisions, ledger.ofRecord(recordKey('attribute', did)));
  return revisions.map((revision, index) => ({ ...revision, filedAt: events[index] && events[index].time / 1000 }));
}

/** Every revision of an attribute, oldest first. Empty unless its history is held. */
export function revisionsOf({ records, ledger }: Mirror, did: string, attributeId: string): DatedRevision[] {
  return datedRevisions(
    records.get(recordKey('history', did, attributeId))?.value,
    records.versions(recordKey('attribute', did, attributeId)).map(({ value }) => value),
    ledger.ofRecord(recordKey('attribute', did)),
  );
}
