import type { Task } from '@shared/progress';
import { ensureDemo } from '../chain/demo';
import { createContext, type Surroundings } from '../context';
import { resolveNetwork } from '../networks/resolve-network';

/** On the workspace's own sandbox, whichever network is selected. */
export async function addDemoChain(surroundings: Surroundings, task: Task): Promise<void> {
  const context = createContext(surroundings, await resolveNetwork(surroundings, 'sandbox', { offline: false }));
  try {
    await ensureDemo(context, task);
  } finally {
    await context.close();
  }
}
