import { copyTimestamp, timestampCopies } from '@app/mirror/copies/copy-timestamp';
import { heldSnapshot } from '@app/mirror/held-snapshots';
import { mirrorOf } from '@app/mirror/mirror-database';
import { syncMirror } from '@app/mirror/sync/sync-mirror';
import type { Context, Task } from '@app/workspace/context';
import { inWorker } from '@app/workspace/in-worker';
import { mapFew } from '@app/workspace/map-few';
import { timestampIdOf } from '@ebsi/timestamps/ids';
import { TrustdeskError } from '@shared/errors/index';
import type { LedgerCheck, LedgerDifference, LedgerDifferenceKind } from '@shared/register';
import type { Mirror } from '@store/mirror/mirror';
import { readListsOf } from './compare-lists';
import type { differencesFromLedger } from './find-differences';

const GRAVEST_FIRST: LedgerDifferenceKind[] = ['left-out', 'added', 'redated', 'undated', 'later'];

/** An invented or earlier timestamp would save a thief's credential. One that is left out only makes a verdict undetermined. */
async function timestampDifferences(context: Context, snapshot: Mirror, task: Task): Promise<LedgerDifference[]> {
  const { records } = snapshot;
  const claims = records.keysEverHeld('timestamp').flatMap((key) => records.versions(key));
  const found = await mapFew(claims, async ({ kind, did, item, value }): Promise<LedgerDifference[]> => {
    if (!value) return [];
    const id = timestampIdOf(item);
    const real = (timestampCopies(context).get(id) ?? (await copyTimestamp(context, id, task)))?.value;
    if (real?.hash.toLowerCase() !== item)
      return [{ difference: 'added', kind, did, item, message: 'The ledger has no timestamp of this hash.' }];
    if (Date.parse(real.at) === Date.parse(value.at)) return [];
    const message = `The snapshot says ${value.at}; the ledger ${real.at}.`;
    return [{ difference: 'redated', kind, did, item, message, transaction: real.transaction }];
  });
  return found.flat();
}

/** Syncs the selected network, and never the address in the file: a forger would name a ledger of their own. */
export async function checkAgainstLedger(context: Context, id: string, task: Task): Promise<LedgerCheck> {
  const { mirror: snapshot, network } = heldSnapshot(context, id);
  if (network.baseUrl !== context.network.baseUrl) {
    const message = `The snapshot is of ${network.baseUrl}, and the selected network is ${context.network.baseUrl}.`;
    throw new TrustdeskError('INVALID_INPUT', message, {
      remedy: 'Select the network that the snapshot should be of, at an address that you trust.',
    });
  }
  await syncMirror(context, { full: true }, task);
  await readListsOf(context, snapshot, task.signal);
  const own = mirrorOf(context);
  const files = { snapshot: snapshot.file, own: own.file };
  const differences = await inWorker<typeof differencesFromLedger>('differencesFromLedger', files, task);
  differences.push(...(await timestampDifferences(context, snapshot, task)));
  differences.sort((a, b) => GRAVEST_FIRST.indexOf(a.difference) - GRAVEST_FIRST.indexOf(b.difference));

  const [theirs, ours] = [snapshot, own].map(({ ledger }) => ledger.cursor());
  const hasUncheckedLogs = theirs !== undefined && theirs.block > (ours?.block ?? -1);
  const caveats = hasUncheckedLogs
    ? [`The snapshot holds logs up to block ${theirs.block}, and this node does not serve that block's.`]
    : [];
  const gravest = differences[0]?.difference ?? 'later';
  if (gravest !== 'later' && gravest !== 'undated') return { result: 'contradicted', differences, caveats };
  return { result: gravest === 'undated' || hasUncheckedLogs ? 'undetermined' : 'agrees', differences, caveats };
}
