import { createContext, type Surroundings } from '@app/workspace/context';
import { resolveNetwork } from '@app/workspace/networks/resolve-network';
import type { Task } from '@shared/progress';
import { ensureDemo } from './demo';

/** On the workspace's own sandbox, whichever network is selected. */
export async function addDemoChain(surroundings: Surroundings, task: Task): Promise<void> {
  const context = createContext(surroundings, await resolveNetwork(surroundings, 'sandbox', { offline: false }));
  try {
    await ensureDemo(context, task);
  } finally {
    await context.close();
  }
}
