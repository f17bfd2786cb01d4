import { readFileSync } from 'node:fs';
import path from 'node:path';
import { TrustdeskError } from '@shared/errors/index';
import { SERVICE_NAMES, SERVICES, type ApiVersions } from '@shared/network';
import { withLock } from '@store/process-lock';
import { isObject } from '@trust/json';
import { unwatchedTask } from '../context';
import { writeUserFile } from '../files/user-files';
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
  const file = path.join(home, NETWORKS_FILE);
  let value: unknown;
  try {
    value = JSON.parse(readFileSync(file, 'utf8').replace(/^\uFEFF/, ''));
  } catch (error) {
    if (error instanceof Error && 'code' in error) {
      if (error.code !== 'ENOENT') throw error;
      return { version: VERSION, selected: 'sandbox', profiles: [], pinnedRoots: {}, detected: {} };
    }
  }
  if (areSettings(value)) return value;
  if (isObject(value) && Number(value.version) > VERSION) {
    throw new TrustdeskError('DATABASE_TOO_NEW', `${file} was written by a newer Trustdesk.`);
  }
  throw new TrustdeskError('DATABASE_CORRUPT', `${file} is damaged.`, {
    remedy: 'Mend or restore it. If you delete it, add your networks and pin their roots again; no other data is lost.',
  });
}

/** Under a lock, so that two processes do not lose each other's changes. */
export function changeSettings(home: string, change: (settings: NetworkSettings) => void): Promise<NetworkSettings> {
  return withLock(path.join(home, 'locks', 'networks'), unwatchedTask().signal, async () => {
    const settings = readSettings(home);
    change(settings);
    await writeUserFile(path.join(home, NETWORKS_FILE), `${JSON.stringify(settings, null, 2)}\n`);
    return settings;
  });
}
