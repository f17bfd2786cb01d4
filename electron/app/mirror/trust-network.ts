import { existsSync } from 'node:fs';
import type { Context } from '@app/workspace/context';
import { heldNodeList } from '@app/workspace/networks/node-list';
import type { Profile } from '@app/workspace/networks/public-networks';
import { completeProfile, namedProfiles, resolveNetwork } from '@app/workspace/networks/resolve-network';
import { readSettings, rootsKey } from '@app/workspace/networks/settings';
import { environmentOf, generationOf, GENERATIONS, type NetworkAddress, type NetworkProfile } from '@shared/network';
import type { TrustNetwork } from '@trust/evidence';
import { mirrorPath } from './mirror-database';

/** The pins are read afresh, since a console or a gateway outlives a change to them. */
export function trustNetworkOf(context: Context, profile: NetworkProfile = context.network): TrustNetwork {
  const settings = readSettings(context.home);
  const pinnedRoots = settings.pinnedRoots[rootsKey(profile)] ?? profile.pinnedRoots;
  const listed = heldNodeList(context.home)?.list.environments;
  const addressOf = ({ name, baseUrl, versions }: Profile) => {
    const environment = environmentOf({ baseUrl });
    return { name, baseUrl, versions, nodes: environment && listed?.[environment]?.map(({ url }) => url) };
  };
  const others = namedProfiles(settings).filter((other) => other.baseUrl !== profile.baseUrl);
  return {
    ...addressOf(profile),
    pinnedRoots,
    supportOffice: profile.supportOffice,
    otherNetworks: others.map(addressOf),
  };
}

/**
 * This workspace's own profile for the network that a file names, or a bare one. It opens no socket. The generation
 * decides the chain rules, so the file's word counts only where no profile says otherwise.
 */
export async function profileAt(context: Context, { baseUrl, generation }: NetworkAddress): Promise<NetworkProfile> {
  const settings = readSettings(context.home);
  const fits = (profile: Profile): boolean =>
    profile.baseUrl === baseUrl && (!generation || generationOf(profile.versions) === generation);
  if (fits(context.network)) return context.network;
  const named = namedProfiles(settings).find(fits);
  if (named) return completeProfile(settings, named);
  const known = await resolveNetwork(context, baseUrl, { offline: true });
  if (!generation || fits(known) || known.name !== baseUrl) return known;
  return completeProfile(settings, { name: baseUrl, kind: known.kind, baseUrl, versions: GENERATIONS[generation] });
}

/** Reads what this workspace has itself seen on a network, whichever one is selected. Undefined if it has no mirror. */
export async function inOwnMirror<Result>(
  context: Context,
  profile: NetworkProfile,
  read: (other: Context) => Result,
): Promise<Result | undefined> {
  const other = context.ports.openNetwork(profile);
  try {
    return existsSync(mirrorPath(other)) ? read(other) : undefined;
  } finally {
    await other.close();
  }
}
