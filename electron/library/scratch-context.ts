import { mkdtempSync, rmSync } from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { profileAt } from '@app/mirror/trust-network';
import { createContext, type Context, type Surroundings } from '@app/workspace/context';
import { resolveNetwork } from '@app/workspace/networks/resolve-network';
import { TrustdeskError } from '@shared/errors/index';
import type { NetworkProfile } from '@shared/network';
import type { Source } from './api';

/** No program holds data under the retired profiles of these names, so here they mean today's networks. */
const ENVIRONMENT_NAMES = new Map([
  ['preprod', 'core-preprod'],
  ['prod', 'core-prod'],
  ['production', 'core-prod'],
]);

function lacking(what: string): never {
  throw new TrustdeskError('INTERNAL', `The library has no ${what}.`);
}

function surroundingsIn(home: string): Surroundings {
  const surroundings: Surroundings = {
    home,
    env: process.env,
    now: () => new Date(),
    emit: () => undefined,
    ports: {
      hasSandbox: false,
      get sandbox(): never {
        const remedy = 'Give the base URL that `trustdesk sandbox` prints.';
        throw new TrustdeskError('NETWORK_UNKNOWN', 'The library has no sandbox of its own.', { remedy });
      },
      get gateway() {
        return lacking('gateway');
      },
      get hooks() {
        return lacking('identities or jobs');
      },
      openNetwork: (network) => createContext(surroundings, network),
    },
  };
  return surroundings;
}

/** Loaded only for a snapshot, since describing one brings in the workspace's stores. */
async function openSnapshot(context: Context, file: string) {
  return (await import('@app/mirror/snapshots/open-snapshot')).openSnapshot(context, file);
}

async function networkOf(surroundings: Surroundings, { network, snapshot }: Source): Promise<NetworkProfile> {
  if (snapshot === undefined)
    return resolveNetwork(surroundings, ENVIRONMENT_NAMES.get(network) ?? network, { offline: false });
  // A snapshot names its own network, so any will do for reading it.
  const reading = createContext(surroundings, await resolveNetwork(surroundings, 'core-prod', { offline: true }));
  try {
    return await profileAt(reading, (await openSnapshot(reading, snapshot)).network);
  } finally {
    await reading.close();
  }
}

/**
 * The command's own path to evidence, in a private folder that goes when the context closes. The pins stay in memory,
 * since a system may clear that folder under a server that runs for weeks.
 */
export async function openScratchContext(
  source: Source,
  pinnedRoots: string[],
): Promise<{ context: Context; snapshot?: string }> {
  const home = mkdtempSync(path.join(os.tmpdir(), 'trustdesk-verify-'));
  const remove = (): void => {
    process.off('exit', remove);
    rmSync(home, { recursive: true, force: true });
  };
  process.once('exit', remove);
  let context: Context | undefined;
  try {
    const surroundings = surroundingsIn(home);
    context = createContext(surroundings, { ...(await networkOf(surroundings, source)), pinnedRoots });
    context.onClose(remove);
    return { context, snapshot: source.snapshot && (await openSnapshot(context, source.snapshot)).id };
  } catch (error) {
    await (context ? context.close() : remove());
    throw error;
  }
}
