import { isRetirement, type Ending } from '@shared/endings';
import type { LaterRevision } from '@shared/report';
import { iso } from '@shared/time';
import type { Mirror } from '@store/mirror/mirror';
import { recordKey, type RecordKey, type Version } from '@store/mirror/records';
import { revisionsOf } from '@store/mirror/revisions';
import { stateAt, type StateAt } from '@store/mirror/state-at';
import { explains } from '@store/mirror/timelines';
import { readFiledBody } from '@trust/chain/filed-body';
import { replayDocument } from '@trust/did/replay';
import { uncheckedEndingOf } from '@trust/endings/find-ending';
import type { Attribute, DidDocument } from '@trust/records';

/** A revocation, or a term that began later, says nothing of the revision that it replaced at an unknown time. */
function cannotStandIn({ records }: Mirror, { did, item, value }: Version<'attribute'>, time: number): boolean {
  if (value?.issuerType === 'Revoked') return true;
  const wasReplaced = records.get(recordKey('history', did, item))?.value?.earlier.some(({ body }) => body !== '');
  const start = (readFiledBody(value?.body ?? '')?.validity.from?.seconds ?? Infinity) * 1000;
  return Boolean(wasReplaced) && time < start;
}

/** As `stateAt`, with what is particular to attributes. */
export function pastState(mirror: Mirror, key: RecordKey, time: number): StateAt | undefined {
  const state = stateAt(mirror, key, time);
  const standIn =
    state?.certainty === 'stand-in' && key.kind === 'attribute' && mirror.records.byId<'attribute'>(state.id);
  return standIn && cannotStandIn(mirror, standIn, time)
    ? { certainty: 'unknown', from: 0, to: standIn.lastSeen }
    : state;
}

export function whyUnknown(what: string, { from, to }: { from: number; to: number }): string {
  const when = from === 0 ? `before ${iso(to)}` : `between ${iso(from)} and ${iso(to)}`;
  return `No log of the ledger dates a change to ${what}, which was made ${when}.`;
}

/** By the DID documents that the mirror holds. */
export function statedEnding({ records, ledger }: Mirror, did: string, revision: Attribute): Ending | undefined {
  return uncheckedEndingOf({ ...revision, did }, (by) => {
    const key = recordKey('did', by);
    return records.get(key)?.value ?? replayDocument(by, ledger.ofRecord(key), 0);
  });
}

/** What the ledger says happened to an attribute after one of its revisions. */
export function revisionsAfter(mirror: Mirror, { did, item, value }: Version<'attribute'>): LaterRevision[] {
  const revisions = revisionsOf(mirror, did, item);
  const place = revisions.findIndex(({ revision }) => revision.hash === value?.hash);
  return revisions.slice(place < 0 ? Infinity : place + 1).flatMap(({ act, event, revision }) =>
    event
      ? {
          act,
          at: iso(event.time),
          by: revision.tao,
          transaction: event.transaction,
          ...(act === 'revoked' && isRetirement(statedEnding(mirror, did, revision)) && { isRetirement: true }),
        }
      : [],
  );
}

/**
 * A DID's document as the registry would have served it at `asOf`, with the keys valid at `validAt`. Undefined unless
 * the DID's logs account for the document that the mirror holds. Null if it was not registered yet.
 */
export function replayedDocument(
  { records, ledger }: Mirror,
  did: string,
  { asOf, validAt }: { asOf: number; validAt: number },
): DidDocument | null | undefined {
  const key = recordKey('did', did);
  const [held, events] = [records.get(key), ledger.ofRecord(key)];
  if (!held || !explains(events, held)) return undefined;
  // A version may have been seen in the second before its block's time.
  const seen = records.get(key, asOf);
  const reached = Math.max(asOf, (seen && ledger.ofVersion(seen.id)?.time) ?? 0);
  const then = events.filter(({ time }) => time <= reached);
  const document = replayDocument(did, then, validAt);
  const revocations = events.slice(then.length).filter(({ name }) => name === 'VerificationMethodRevoked');
  for (const method of document?.verificationMethod ?? []) {
    const revocation = revocations.find(({ args }) => `${did}#${args.vMethodId}` === method.id);
    if (revocation)
      method.revokedSince = { at: iso(revocation.time), from: iso(Number(revocation.args.notAfter) * 1000) };
  }
  return document ?? null;
}
