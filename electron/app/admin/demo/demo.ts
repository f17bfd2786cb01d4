import { AsyncLocalStorage } from 'node:async_hooks';
import path from 'node:path';
import type { Context } from '@app/workspace/context';
import { invitationStore } from '@app/workspace/stores/invitations';
import { unwatchedTask, type Task } from '@shared/progress';
import { withLock } from '@store/process-lock';
import { buildDemo } from './build-demo';

// The jobs that build the demo chain use identities too, and must not wait for themselves.
const building = new AsyncLocalStorage<true>();

/** Brings the demo chain into being on this workspace's own sandbox, once. Any other network is left alone. */
export async function ensureDemo(context: Context, task: Task = unwatchedTask()): Promise<void> {
  if (context.network.kind !== 'sandbox' || building.getStore()) return;
  const store = invitationStore(context);
  if (store.isDemoFinished()) return;
  await withLock(path.join(context.dataFolder, 'locks', 'demo-chain'), task.signal, async () => {
    if (store.isDemoFinished()) return;
    await building.run(true, () => buildDemo(context, task));
    store.finishDemo(context.now().toISOString());
    context.emit({ type: 'changed' });
  });
}
