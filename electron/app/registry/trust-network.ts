import { existsSync } from 'node:fs';
import type { NetworkProfile } from '@shared/network';
import type { RecordKey, RecordKind, Version } from '@store/mirror/records';
import type { TrustNetwork } from '@trust/evidence';
import type { Context } from '../context';
import { namedProfiles, resolveNetwork } from '../networks/resolve-network';
import { readSettings, rootsKey } from '../networks/settings';
import { mirrorOf, mirrorPath } from './mirror-database';

/** The pins are read afresh, since a console or a gateway outlives a change to them. */
export function trustNetworkOf(context: Context, profile: NetworkProfile = context.network): TrustNetwork {
  const settings = readSettings(context.home);
  const { name, baseUrl, versions } = profile;
  const pinnedRoots = settings.pinnedRoots[rootsKey(profile)] ?? profile.pinnedRoots;
  const others = namedProfiles(settings).filter((other) => other.baseUrl !== baseUrl);
  return {
    name,
    baseUrl,
    versions,
    pinnedRoots,
    otherNetworks: others.map(({ name, baseUrl }) => ({ name, baseUrl })),
  };
}

/** This workspace's own profile for a base URL, or a bare one. It opens no socket. */
export async function profileAt(context: Context, baseUrl: string): Promise<NetworkProfile> {
  return baseUrl === context.network.baseUrl ? context.network : resolveNetwork(context, baseUrl, { offline: true });
}

/** What this workspace has itself seen on a network, whichever one is selected. */
export async function ownRecordOf<Kind extends RecordKind>(
  context: Context,
  profile: NetworkProfile,
  key: RecordKey<Kind>,
): Promise<Version<Kind> | undefined> {
  const other = context.ports.openNetwork(profile);
  try {
    return existsSync(mirrorPath(other)) ? mirrorOf(other).records.get(key) : undefined;
  } finally {
    await other.close();
  }
}
