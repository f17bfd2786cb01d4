import type { Context, Task } from '@app/workspace/context';
import { LogReader } from '@ebsi/events/log-reader';
import type { Mirror } from '@store/mirror/mirror';
import { ebsiReader } from '../clients';
import { mirrorOf } from '../mirror-database';
import { namesEverything, openLedger } from './follow-ledger';
import { withSyncLock } from './sync-lock';
import { syncMirror } from './sync-mirror';

export const HEAD_POLL_MS = 2000;

/** Whether the logs alone can keep the mirror up to date. */
export const followsLedger = ({ ledger, syncs }: Mirror): boolean =>
  syncs.lastFinished() !== undefined && namesEverything(ledger.cursor()?.contracts ?? {});

/** Looks at the ledger's head, and syncs what the new logs name. Says whether there was any. One request if all is still. */
export async function followHead(context: Context, task: Task): Promise<boolean> {
  const mirror = mirrorOf(context);
  const cursor = mirror.ledger.cursor();
  if (!cursor || !followsLedger(mirror)) return false;
  const reader = ebsiReader(context);
  if ((await new LogReader(reader).headNumber()) > cursor.block) {
    await withSyncLock(context, task, async () => (await openLedger(context, mirror, reader)).readLogs(task));
  }
  if (!mirror.ledger.hasNews(context.now().getTime())) return false;
  await syncMirror(context, { extent: 'ledger' }, task);
  return true;
}
