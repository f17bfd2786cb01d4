import { rm } from 'node:fs/promises';
import { workspaceKeyring } from '@app/signing/identities/workspace-keyring';
import { dataFolderOf, type Surroundings } from '@app/workspace/context';
import { SANDBOX } from '@app/workspace/networks/resolve-network';
import { inWorkspace, networkIdsIn } from '@app/workspace/stores/each-workspace';
import type { Identity, IdentityKey } from '@shared/identity';

/** A key that was added later may have come from outside, unless it is unprotected, which no imported key is. */
function keysMadeHere({ origin, keys }: Identity): IdentityKey[] {
  const isOriginal = (key: IdentityKey) => origin !== 'imported' && key === keys.find(({ role }) => role === key.role);
  return keys.filter((key) => key.storage === 'unprotected' || isOriginal(key));
}

/** Keys that were made on the sandbox and that no other network uses. In doubt, as after damage, there are none. */
function keysOfSandboxAlone(home: string): IdentityKey[] {
  const identitiesOn = (networkId: string): Identity[] => inWorkspace(home, networkId, (store) => store.list());
  try {
    const networks = networkIdsIn(home);
    if (!networks.includes(SANDBOX)) return [];
    const others = networks.filter((id) => id !== SANDBOX).flatMap(identitiesOn);
    const inUse = new Set(others.flatMap(({ keys }) => keys.map(({ thumbprint }) => thumbprint)));
    return identitiesOn(SANDBOX)
      .flatMap(keysMadeHere)
      .filter(({ thumbprint }) => !inUse.has(thumbprint));
  } catch {
    return [];
  }
}

/** Identities, their keys, jobs and the mirror describe one ledger, so they go with it. */
export async function resetSandbox(surroundings: Surroundings): Promise<{ keysDeleted: number }> {
  const { home, ports } = surroundings;
  const keys = keysOfSandboxAlone(home);
  await ports.sandbox.erase();
  await rm(dataFolderOf(home, SANDBOX), { recursive: true, force: true, maxRetries: 5 });
  // Last, so that no identity outlives its key. A locked keychain keeps what it holds.
  let keysDeleted = keys.length;
  const keyring = workspaceKeyring(surroundings);
  for (const key of keys) await keyring.erase(key).catch(() => keysDeleted--);
  return { keysDeleted };
}
