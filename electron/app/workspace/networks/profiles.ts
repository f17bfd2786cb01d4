import type { Input } from '@shared/api/index';
import type { ListedNetwork } from '@shared/api/networks';
import { orNothing } from '@shared/errors';
import { TrustdeskError } from '@shared/errors/index';
import {
  generationOf,
  GENERATIONS,
  SERVICE_NAMES,
  SERVICES,
  type ApiVersions,
  type NetworkProfile,
} from '@shared/network';
import type { Context, Task } from '../context';
import { inWorkspace, networkIdsIn } from '../stores/each-workspace';
import { looksLikeUrl, readBaseUrl } from './base-url';
import { detect } from './detect';
import { PUBLIC_NETWORKS, type Profile } from './public-networks';
import {
  completeProfile,
  isOwnSandbox,
  kindOfNode,
  namedProfiles,
  resolveNetwork,
  SANDBOX,
  sandboxProfile,
} from './resolve-network';
import { changeSettings, readSettings, type NetworkSettings } from './settings';

const NAME = /^[a-z\d][\w-]{0,39}$/i;

function ownIdentitiesOn(home: string, networkId: string): number {
  if (!networkIdsIn(home).includes(networkId)) return 0;
  // One damaged workspace must not hide the networks to which the user could switch.
  const identities = orNothing(() => inWorkspace(home, networkId, (store) => store.list())) ?? [];
  return identities.filter(({ origin }) => origin !== 'demo').length;
}

export async function listNetworks(context: Context): Promise<ListedNetwork[]> {
  const settings = readSettings(context.home);
  const named = [await sandboxProfile(context), ...namedProfiles(settings)].map((one) =>
    completeProfile(settings, one),
  );
  const selected = await resolveNetwork(context, undefined, { offline: true });
  const bare = Object.keys(settings.detected).map((url) => resolveNetwork(context, url, { offline: true }));
  const all = [...named, ...(await Promise.all(bare)), selected, context.network];
  return all
    .filter(({ name }, index) => all.findIndex((other) => other.name === name) === index)
    .map((profile) => ({
      ...profile,
      added: settings.profiles.some(({ name }) => name === profile.name),
      selected: profile.name === selected.name,
      inUse: profile.name === context.network.name,
      identities: ownIdentitiesOn(context.home, profile.id),
    }));
}

function assertFreeName(settings: NetworkSettings, name: string): void {
  if (!NAME.test(name)) {
    throw new TrustdeskError('INVALID_INPUT', "A network's name is up to 40 letters, digits, hyphens and underscores.");
  }
  const taken = [SANDBOX, ...namedProfiles(settings).map((profile) => profile.name.toLowerCase())];
  if (taken.includes(name.toLowerCase()))
    throw new TrustdeskError('NETWORK_EXISTS', `There is a network ${name} already.`);
}

function assertKnownVersions(versions: Partial<Record<string, string>>): void {
  for (const service of SERVICE_NAMES) {
    const { title, versions: known } = SERVICES[service];
    const version = versions[service];
    if (version === undefined || known.some((one) => one === version)) continue;
    throw new TrustdeskError(
      'INVALID_INPUT',
      `Trustdesk knows ${title} ${known.toSorted().join(' and ')}, not ${version}.`,
    );
  }
}

async function detectedVersions(context: Context, baseUrl: string, { signal }: Task): Promise<ApiVersions> {
  const found = await detect(context, baseUrl, readSettings(context.home).detected[baseUrl]?.versions, { signal });
  if (found?.certain) return found.versions;
  throw new TrustdeskError(
    found ? 'NETWORK_UNAVAILABLE' : 'REPLY_UNUSABLE',
    found ? `Not every registry at ${baseUrl} answered.` : `${baseUrl} serves none of EBSI's registries.`,
    { remedy: 'Check the address. To add it without asking it, choose a generation.' },
  );
}

export async function addNetwork(context: Context, input: Input<'networks.add'>, task: Task): Promise<NetworkProfile> {
  const name = input.name.trim();
  const baseUrl = readBaseUrl(input.baseUrl);
  assertFreeName(readSettings(context.home), name);
  assertKnownVersions(input.versions ?? {});
  if (await isOwnSandbox(context, baseUrl)) {
    throw new TrustdeskError('NETWORK_EXISTS', "That is this workspace's own sandbox.", { remedy: 'Use `sandbox`.' });
  }
  const base = input.generation ? GENERATIONS[input.generation] : await detectedVersions(context, baseUrl, task);
  if (generationOf(base) === 'core' && Object.keys(input.versions ?? {}).length > 0) {
    throw new TrustdeskError('INVALID_INPUT', 'Core is one API, so its services have no versions of their own.');
  }
  // Another name for one of EBSI's networks keeps its chain id and its production band.
  const known = PUBLIC_NETWORKS.find((profile) => profile.baseUrl === baseUrl && generationOf(base) !== 'core');
  const profile: Profile = {
    name,
    kind: input.production ? 'production' : (known?.kind ?? kindOfNode(baseUrl)),
    baseUrl,
    versions: { ...base, ...input.versions } as ApiVersions,
    chainId: known?.chainId,
    supportOffice: known?.supportOffice,
  };
  const settings = await changeSettings(context.home, (current) => {
    assertFreeName(current, name);
    current.profiles.push(profile);
  });
  return completeProfile(settings, profile);
}

export async function removeNetwork(context: Context, name: string): Promise<void> {
  const profile = await resolveNetwork(context, name, { offline: true });
  await changeSettings(context.home, (settings) => {
    const kept = settings.profiles.filter((known) => known.name !== profile.name);
    if (kept.length === settings.profiles.length && !looksLikeUrl(profile.name)) {
      throw new TrustdeskError('INVALID_INPUT', `${profile.name} is built in, and cannot be removed.`);
    }
    if (settings.selected === profile.name) {
      const remedy = 'Select another network first (`trustdesk network use`).';
      throw new TrustdeskError('INVALID_INPUT', `${profile.name} is the selected network.`, { remedy });
    }
    settings.profiles = kept;
    Reflect.deleteProperty(settings.detected, profile.name);
  });
}

export async function selectNetwork(context: Context, selector: string): Promise<NetworkProfile> {
  const profile = await resolveNetwork(context, selector, { offline: false });
  await changeSettings(context.home, (settings) => void (settings.selected = profile.name));
  context.emit({ type: 'network' });
  return profile;
}
