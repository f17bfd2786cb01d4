import { isDeepStrictEqual } from 'node:util';
import type { ChangeKind } from '@shared/registry';
import { iso } from '@shared/time';
import type { DescribedChange } from '@store/mirror/describe-change';
import type { Mirror } from '@store/mirror/mirror';
import { recordKey, type History, type RecordKey, type Version } from '@store/mirror/records';
import { encodedListOf } from '@trust/status/encoded-list';

// What is no event in a registry's life, and yet can change a verdict: a snapshot's maker can write anything there.

export interface Side {
  file: string;
  moment: number;
  now: number;
  isSnapshot: boolean;
}

export type OpenSide = Side & { mirror: Mirror };

function nounOf({ kind, item }: RecordKey): string {
  const nouns: Partial<Record<RecordKey['kind'], string>> = {
    attribute: 'this attribute',
    history: "this attribute's revisions",
    alias: `the attribute that id ${item} stands for`,
    issuer: 'its entry as an issuer',
    did: 'its DID document',
    'did-at': `the keys that it had at ${new Date(Number(item) * 1000).toJSON() ?? item}`,
    'status-list': `the status list ${item.slice(item.indexOf('/'))}`,
    policies: `the policies of ${item}`,
  };
  return nouns[kind] ?? `${kind} ${item}`;
}

function about(key: RecordKey, kind: ChangeKind, message: string): DescribedChange {
  const isAttribute = key.kind === 'attribute' || key.kind === 'history';
  return { kind, did: key.did, message, ...(isAttribute && { attributeId: key.item }) };
}

const hasHeld = ({ mirror }: OpenSide, version: Version): boolean =>
  mirror.records.versions(version).some(({ value }) => isDeepStrictEqual(value, version.value));

/** The ledger only appends, so one list of revisions must begin with the other. */
function continues(shorter: History, longer: History): boolean {
  const { length } = shorter.earlier;
  const next = longer.earlier[length]?.hash ?? longer.latest;
  return next === shorter.latest && isDeepStrictEqual(shorter.earlier, longer.earlier.slice(0, length));
}

/** Whether a change to the attribute, or to the DID's attributes, tells of the same event. */
function isToldElsewhere(from: OpenSide, to: OpenSide, key: RecordKey, values: unknown[]): boolean {
  const sides = [from, to];
  if (key.kind === 'issuer') {
    return sides.every(
      ({ mirror, moment }, side) =>
        mirror.records.ofDid('attribute', key.did, moment).length > 0 === Boolean(values[side]),
    );
  }
  if (key.kind !== 'history') return false;
  const [one, other] = values as (History | undefined)[];
  if (one && other && !continues(one, other) && !continues(other, one)) return false;
  const [old, now] = sides.map(
    ({ mirror, moment }) => mirror.records.get({ ...key, kind: 'attribute' }, moment)?.value,
  );
  return !isDeepStrictEqual(old, now);
}

/** For a record of which `describeChange` has nothing to say. */
export function otherDifference(from: OpenSide, to: OpenSide, key: RecordKey): DescribedChange | undefined {
  const [before, after] = [from, to].map(({ mirror, moment }) => mirror.records.get(key, moment));
  const values = [before?.value ?? undefined, after?.value ?? undefined];
  if (isDeepStrictEqual(values[0], values[1]) || isToldElsewhere(from, to, key, values)) return undefined;
  const isOneMirror = from.file === to.file;

  if (before && after) {
    const isSignedAgain = key.kind === 'status-list' && values.every(Boolean);
    if (isSignedAgain && (isOneMirror || hasHeld(to, before) || hasHeld(from, after))) return undefined;
    if (isOneMirror && key.kind !== 'did-at') return undefined;
    const how = isSignedAgain ? ', though not in its entries' : '';
    return about(key, 'record-differs', `The two views differ in ${nounOf(key)}${how}.`);
  }
  const [holder, other, held] = before ? [from, to, before] : [to, from, after];
  if (isOneMirror || !held || hasHeld(other, held)) return undefined;
  // No call lists the other kinds. A view that lacks one says "undetermined", and our own needs no confirming.
  const lackIsAbsence = key.kind === 'issuer' || (held.kind === 'policies' && held.value?.length !== 0);
  if (!holder.isSnapshot && !lackIsAbsence) return undefined;
  return about(key, 'unconfirmed', `Only the ${before ? 'first' : 'second'} view holds ${nounOf(key)}.`);
}

const stateOf = (version: Version): unknown =>
  version.kind === 'status-list' && version.value ? encodedListOf(version.value) : version.value;

const isSame = (one: Version, other: Version): boolean => isDeepStrictEqual(stateOf(one), stateOf(other));

/** Whether a revision that one view saw is in the other's account of the attribute, if that reaches so far. */
function isOnLedger({ mirror }: OpenSide, { did, item, value, since }: Version<'attribute'>): boolean {
  const history = mirror.records.get(recordKey('history', did, item))?.value;
  const latest = mirror.records.get(recordKey('attribute', did, item));
  if (!history || !latest || latest.lastSeen < since) return true;
  return [...history.earlier, latest.value].some((revision) => isDeepStrictEqual(revision, value));
}

/** The first version that one view saw and the other should have, or that the other contradicts. */
function unshared(one: OpenSide, other: OpenSide, key: RecordKey): Version | undefined {
  const versionsOf = ({ mirror: { records } }: OpenSide): Version[] =>
    records.versionsAsSeen(key).filter((version) => !records.hiddenBy(version));
  const theirs = versionsOf(other);
  const start = Math.min(other.mirror.syncs.firstFinished()?.startedAt ?? Infinity, theirs[0]?.since ?? Infinity);
  const shown = one.mirror.records.get(key, one.moment);
  // A snapshot's own date is its maker's word, and must not cut the comparison short.
  const end = Math.max(...theirs.map(({ lastSeen }) => lastSeen), other.now);

  return versionsOf(one).find((version) => {
    const { id, since, lastSeen, value } = version;
    if (since > Math.min(one.moment, other.moment)) return false;
    if (theirs.some((seen) => seen.since < lastSeen && since < seen.lastSeen && !isSame(seen, version))) return true;
    if (id === shown?.id || since > end || value === null || theirs.some((seen) => isSame(seen, version))) return false;
    if (lastSeen >= start) return true;
    if (version.kind !== 'attribute') return false;
    return one.isSnapshot ? !isOnLedger(other, version) : version.value?.issuerType === 'Revoked';
  });
}

/** A verdict at a past moment rests on the versions that were seen, and on when. */
export function* pastDifference(from: OpenSide, to: OpenSide, key: RecordKey): Generator<DescribedChange> {
  // An attribute's own versions tell of these.
  if (key.kind === 'history' || key.kind === 'issuer') return;
  for (const [name, one, other] of [['first', from, to] as const, ['second', to, from] as const]) {
    const version = unshared(one, other, key);
    if (!version) continue;
    const isRevoked = version.kind === 'attribute' && version.value?.issuerType === 'Revoked';
    const saw = isRevoked ? 'this attribute revoked' : `a state of ${nounOf(key)}`;
    const when = `from ${iso(version.since)} to ${iso(version.lastSeen)}`;
    yield about(key, 'past-differs', `The ${name} view saw ${saw} ${when}, and the other did not.`);
  }
}
