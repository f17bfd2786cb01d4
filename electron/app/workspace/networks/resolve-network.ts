import { claimedEnvironment } from '@ebsi/nodes/environments';
import { TrustdeskError } from '@shared/errors/index';
import { CURRENT_VERSIONS, type NetworkProfile } from '@shared/network';
import type { Surroundings } from '../context';
import { looksLikeUrl, networkId, readBaseUrl } from './base-url';
import { detectAndRemember } from './detect';
import { PUBLIC_NETWORKS, type Profile } from './public-networks';
import { readSettings, rootsKey, type NetworkSettings } from './settings';

export const SANDBOX = 'sandbox';

const DETECTION_LIFE_MS = 60 * 60 * 1000;
const MAX_QUOTED_LENGTH = 64;

export function completeProfile({ pinnedRoots }: NetworkSettings, profile: Profile): NetworkProfile {
  const id = profile.kind === 'sandbox' ? SANDBOX : networkId(profile.baseUrl, profile.versions);
  return { id, ...profile, pinnedRoots: [...(pinnedRoots[rootsKey(profile)] ?? [])] };
}

export async function sandboxProfile({ ports }: Surroundings, offline = true): Promise<Profile> {
  return { name: SANDBOX, kind: 'sandbox', ...(await ports.sandbox.describe({ offline })) };
}

export const namedProfiles = ({ profiles }: NetworkSettings): Profile[] => [...profiles, ...PUBLIC_NETWORKS];

export async function isOwnSandbox(surroundings: Surroundings, baseUrl: string): Promise<boolean> {
  const spelt = baseUrl.replace('//localhost:', '//127.0.0.1:');
  return (
    surroundings.ports.hasSandbox &&
    spelt.startsWith('http://127.0.0.1:') &&
    spelt === (await sandboxProfile(surroundings)).baseUrl
  );
}

/** A node of production gets its label however it is named. */
export const kindOfNode = (baseUrl: string): Profile['kind'] =>
  claimedEnvironment(baseUrl) === 'prod' ? 'production' : 'custom';

async function profileAt(surroundings: Surroundings, settings: NetworkSettings, baseUrl: string, offline: boolean) {
  const named = namedProfiles(settings).find((profile) => profile.baseUrl === baseUrl);
  if (named) return named;
  if (await isOwnSandbox(surroundings, baseUrl)) return sandboxProfile(surroundings);
  const known = settings.detected[baseUrl];
  const isFresh = known && surroundings.now().getTime() - Date.parse(known.at) < DETECTION_LIFE_MS;
  const detected = offline || isFresh ? undefined : await detectAndRemember(surroundings, baseUrl, known?.versions);
  const versions = detected ?? known?.versions ?? CURRENT_VERSIONS;
  return { name: baseUrl, kind: kindOfNode(baseUrl), baseUrl, versions } satisfies Profile;
}

function profileNamed(settings: NetworkSettings, name: string): Profile {
  const profiles = namedProfiles(settings);
  const profile = profiles.find((known) => [known.name.toLowerCase(), known.baseUrl].includes(name.toLowerCase()));
  if (profile) return profile;
  const names = [SANDBOX, ...profiles.flatMap((known) => (known.replacedBy ? [] : known.name))].join(', ');
  const hint = /[.:]/.test(name) ? 'A base URL starts with https:// or http://.' : `The names are ${names}.`;
  throw new TrustdeskError('NETWORK_UNKNOWN', `There is no network "${name.slice(0, MAX_QUOTED_LENGTH)}". ${hint}`);
}

/** The profile that a name or a base URL stands for; without either, the selected one. */
export async function resolveNetwork(
  surroundings: Surroundings,
  selector: string | undefined,
  { offline }: { offline: boolean },
): Promise<NetworkProfile> {
  const settings = readSettings(surroundings.home);
  const wanted = (selector ?? settings.selected).trim();
  if (wanted.toLowerCase() === SANDBOX) return completeProfile(settings, await sandboxProfile(surroundings, offline));
  if (!looksLikeUrl(wanted)) return completeProfile(settings, profileNamed(settings, wanted));
  return completeProfile(settings, await profileAt(surroundings, settings, readBaseUrl(wanted), offline));
}
