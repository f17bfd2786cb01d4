import path from 'node:path';
import { SERVICE_NAMES, SERVICES, type ApiVersions } from '@shared/network';
import { lockIn, withLock } from '@store/process-lock';
import { isObject } from '@trust/json';
import { unwatchedTask } from '../context';
import { writeUserFile } from '../files/user-files';
import { readOwnFile } from './own-file';
import type { Profile } from './public-networks';

export const NETWORKS_FILE = 'networks.json';
const VERSION = 1;

export interface NetworkSettings {
  version: number;
  /** A profile's name or a base URL. */
  selected: string;
  profiles: Profile[];
  /** By `rootsKey`. */
  pinnedRoots: Record<string, string[]>;
  /** What each bare base URL was found to serve. */
  detected: Record<string, { versions: ApiVersions; at: string }>;
}

/** All generations at a base URL share their pinned roots, so that a change of versions never unpins them. */
export const rootsKey = ({ kind, baseUrl }: Profile): string => (kind === 'sandbox' ? kind : baseUrl);

// Checked by hand, because every command reads this file before it starts and most never load zod.

const isText = (value: unknown): value is string => typeof value === 'string';

const areVersions = (value: unknown): value is ApiVersions =>
  isObject(value) &&
  (SERVICE_NAMES.every((name) => value[name] === 'core') ||
    SERVICE_NAMES.every((name) => SERVICES[name].versions.some((known) => known === value[name])));

const isProfile = (value: unknown): boolean =>
  isObject(value) &&
  isText(value.name) &&
  ['test', 'production', 'custom'].includes(String(value.kind)) &&
  isText(value.baseUrl) &&
  URL.canParse(value.baseUrl) &&
  areVersions(value.versions);

const everyValue = (value: unknown, test: (item: unknown) => boolean): boolean =>
  isObject(value) && Object.values(value).every(test);

function areSettings(value: unknown): value is NetworkSettings {
  return (
    isObject(value) &&
    value.version === VERSION &&
    isText(value.selected) &&
    Array.isArray(value.profiles) &&
    value.profiles.every(isProfile) &&
    everyValue(value.pinnedRoots, (roots) => Array.isArray(roots) && roots.every(isText)) &&
    everyValue(value.detected, (found) => isObject(found) && areVersions(found.versions) && isText(found.at))
  );
}

/** A damaged file is an error and never "no settings": that would silently unpin the roots. */
export function readSettings(home: string): NetworkSettings {
  const remedy =
    'Mend or restore it. If you delete it, add your networks and pin their roots again; no other data is lost.';
  const settings = readOwnFile(path.join(home, NETWORKS_FILE), VERSION, areSettings, remedy);
  return settings ?? { version: VERSION, selected: 'sandbox', profiles: [], pinnedRoots: {}, detected: {} };
}

/** Under a lock, so that two processes do not lose each other's changes. */
export function changeSettings(home: string, change: (settings: NetworkSettings) => void): Promise<NetworkSettings> {
  return withLock(lockIn(home, 'networks'), unwatchedTask().signal, async () => {
    const settings = readSettings(home);
    change(settings);
    await writeUserFile(path.join(home, NETWORKS_FILE), `${JSON.stringify(settings, null, 2)}\n`);
    return settings;
  });
}
