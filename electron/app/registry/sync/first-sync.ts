import { setTimeout as sleep } from 'node:timers/promises';
import { service, type Context } from '../../context';
import { mirrorOf } from '../mirror-database';

const LONGEST_WAIT_MS = 8000;

const firstSync = service((context) => {
  const closing = new AbortController();
  const done = import('./sync-mirror')
    .then(({ ensureSynced }) => ensureSynced(context, { signal: closing.signal, progress: () => undefined }))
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
