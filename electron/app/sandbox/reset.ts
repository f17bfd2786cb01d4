import { rm } from 'node:fs/promises';
import { dataFolderOf, type Surroundings } from '../context';

/** Identities, jobs and the mirror describe one ledger, so they go with it. Private keys stay in their store. */
export async function resetSandbox({ home, ports }: Surroundings): Promise<void> {
  await ports.sandbox.erase();
  await rm(dataFolderOf(home, 'sandbox'), { recursive: true, force: true, maxRetries: 5 });
}
