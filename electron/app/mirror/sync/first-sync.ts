import { setTimeout as sleep } from 'node:timers/promises';
import { service, unwatchedTask, type Context, type Task } from '@app/workspace/context';
import { orFault, wentUnanswered } from '@shared/errors';
import { ebsiReader } from '../clients';
import { mirrorOf } from '../mirror-database';
import { ensureSynced, syncMirror } from './sync-mirror';

const LONGEST_WAIT_MS = 8000;

const firstSync = service((context) => {
  const closing = new AbortController();
  const done = ensureSynced(context, { signal: closing.signal, progress: () => undefined })
    // The mirror's status says why it failed.
    .catch(() => undefined)
    .finally(() => context.emit({ type: 'changed' }));
  context.onClose(() => {
    closing.abort();
    return done;
  });
  return Promise.race([done, sleep(LONGEST_WAIT_MS, undefined, { ref: false })]);
});

/** Lets a newcomer's first look at the sandbox show the demo chain. A large one goes on filling in the background. */
export async function awaitSandboxSync(context: Context): Promise<void> {
  if (context.network.kind === 'sandbox' && !mirrorOf(context).syncs.firstFinished()) await firstSync(context);
}

/** A larger registry takes too long to read while someone waits to revoke. */
const MAX_ISSUERS_SYNCED_UNASKED = 500;

export async function syncIfSmall(context: Context, task: Task): Promise<boolean> {
  const { total = Infinity } = await ebsiReader(context).listPage('issuers', 1, { signal: task.signal });
  if (total > MAX_ISSUERS_SYNCED_UNASKED) return false;
  // Some other issuer's record must not hold up a revocation.
  return !((await orFault(syncMirror(context, {}, task), 'SYNC_INCOMPLETE')) instanceof Error);
}

/** Without a network, the names that the mirror has must do. */
export async function syncForNames(context: Context): Promise<void> {
  await wentUnanswered(syncIfSmall(context, unwatchedTask()));
}
