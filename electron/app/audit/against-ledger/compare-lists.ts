import { mirrorOf } from '@app/mirror/mirror-database';
import { statusListAddress } from '@app/mirror/read-record';
import { readList } from '@app/mirror/sync/read-proxies';
import { readIntoMirror } from '@app/mirror/sync/refresh';
import type { Context } from '@app/workspace/context';
import { mapFew } from '@app/workspace/map-few';
import { iso } from '@shared/time';
import type { Mirror } from '@store/mirror/mirror';
import { recordKey, type RecordKey } from '@store/mirror/records';
import { readFiledBody } from '@trust/chain/filed-body';
import { encodedListOf } from '@trust/status/encoded-list';
import type { Comparison } from './comparison';

/** No call lists the status lists, so a sync misses those that the snapshot's maker met by verifying. */
export async function readListsOf(context: Context, snapshot: Mirror, signal: AbortSignal): Promise<void> {
  const { records } = mirrorOf(context);
  const keys = snapshot.records.keys('status-list');
  const addresses = keys.flatMap((key) => (records.get(key) ? [] : (statusListAddress(records, key) ?? [])));
  await mapFew(addresses, (address) => {
    signal.throwIfAborted();
    return readIntoMirror(context, (reading) => readList(reading, address));
  });
}

/** In whole seconds. */
const signedAt = (token: string): number => (readFiledBody(token)?.issuedAt ?? NaN) * 1000;

/** A list leaves no log, so only its issuer's signature and our own looks date it. */
export function compareList(comparison: Comparison, key: RecordKey<'status-list'>): void {
  const { snapshot, own } = comparison;
  const [theirs, ours] = [snapshot, own].map(({ records }) => records.get(key));
  // A list that is lacking makes a verdict undetermined, and the removal of a proxy is named already.
  if (!theirs?.value || !own.records.get(recordKey('proxy', key.did, key.item.split('/')[0]))?.value) return;
  if (!ours?.value || ours.lastSeen < (own.syncs.lastFinished()?.startedAt ?? 0))
    return comparison.note('undated', key, 'The node does not serve this status list.');
  const entries = encodedListOf(theirs.value);
  if (entries === encodedListOf(ours.value)) return;

  const [claimed, real, lookedAt] = [signedAt(theirs.value), signedAt(ours.value), theirs.lastSeen];
  const looks = own.records
    .versions(key)
    .flatMap(({ value, since, lastSeen }) => (value ? { value, since, lastSeen } : []));
  const seen = looks.filter(({ value }) => encodedListOf(value) === entries);
  const other = looks.find((look) => !seen.includes(look) && look.since < lookedAt && lookedAt < look.lastSeen);
  const told = `Its entries differ from the snapshot's, of ${iso(lookedAt)}`;
  if (other) comparison.note('left-out', key, `${told}. Your mirror saw others then.`);
  else if (real + 1000 > lookedAt || seen.some(({ lastSeen }) => lastSeen >= lookedAt))
    comparison.note('later', key, `${told}. It has been signed again since, and does not say when each was set.`);
  else if (real > claimed) {
    const message = `${told}, and were signed before that, at ${iso(real)}. Its issuer may have published them late.`;
    comparison.note('left-out', key, message);
  } else comparison.note('undated', key, `${told}. No log says since when.`);
}
