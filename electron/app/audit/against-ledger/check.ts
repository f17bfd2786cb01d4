import { heldSnapshot } from '@app/mirror/held-snapshots';
import { mirrorOf } from '@app/mirror/mirror-database';
import { syncMirror } from '@app/mirror/sync/sync-mirror';
import type { Context } from '@app/workspace/context';
import { inWorker } from '@app/workspace/in-worker';
import { TrustdeskError } from '@shared/errors/index';
import type { Task } from '@shared/progress';
import type { LedgerCheck, LedgerDifferenceKind } from '@shared/register';
import type { differencesFromLedger } from './find-differences';

const GRAVEST_FIRST: LedgerDifferenceKind[] = ['left-out', 'added', 'redated', 'undated', 'later'];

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
  const own = mirrorOf(context);
  const differences = await inWorker<typeof differencesFromLedger>(
    'differencesFromLedger',
    { snapshot: snapshot.file, own: own.file },
    task,
  );
  differences.sort((a, b) => GRAVEST_FIRST.indexOf(a.difference) - GRAVEST_FIRST.indexOf(b.difference));

  const [theirs, ours] = [snapshot, own].map(({ ledger }) => ledger.cursor());
  const hasUncheckedLogs = theirs !== undefined && theirs.block > (ours?.block ?? -1);
  const caveats = [
    hasUncheckedLogs &&
      `The snapshot holds logs up to block ${theirs.block}, and this node does not serve that block's.`,
    snapshot.records.has('status-list') && 'Status lists leave no log, so those in the snapshot were not compared.',
  ].filter((caveat) => caveat !== false);
  const gravest = differences[0]?.difference ?? 'later';
  if (gravest !== 'later' && gravest !== 'undated') return { result: 'contradicted', differences, caveats };
  return { result: gravest === 'undated' || hasUncheckedLogs ? 'undetermined' : 'agrees', differences, caveats };
}
