import { ebsiReader } from '@app/mirror/clients';
import { mirrorOf } from '@app/mirror/mirror-database';
import { namesEverything, openLedger } from '@app/mirror/sync/follow-ledger';
import { withSyncLock } from '@app/mirror/sync/sync-lock';
import { syncMirror } from '@app/mirror/sync/sync-mirror';
import type { Context, Task } from '@app/workspace/context';
import { LogReader } from '@ebsi/events/log-reader';

export const HEAD_POLL_MS = 2000;

/** Looks at the ledger's head, and syncs what the new logs name. Says whether there was any. One request if all is still. */
export async function followHead(context: Context, task: Task): Promise<boolean> {
  const mirror = mirrorOf(context);
  const { ledger, syncs } = mirror;
  const [cursor, last] = [ledger.cursor(), syncs.lastFinished()];
  if (!cursor || !last || !namesEverything(cursor.contracts)) return false;
  const reader = ebsiReader(context);
  if ((await new LogReader(reader).headNumber()) > cursor.block) {
    await withSyncLock(context, task, async () => (await openLedger(context, mirror, reader)).readLogs(task));
  }
  if (!ledger.hasNews(context.now().getTime())) return false;
  await syncMirror(context, { ledgerOnly: true }, task);
  return true;
}
