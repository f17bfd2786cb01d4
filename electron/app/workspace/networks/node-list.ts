import path from 'node:path';
import { downloadList, NODE_LIST_URL } from '@ebsi/nodes/download-list';
import type { NodeList } from '@ebsi/nodes/environments';
import { HttpClient } from '@net/http-client';
import { messageOf, TrustdeskError } from '@shared/errors/index';
import { lockIn, withLock } from '@store/process-lock';
import { isObject, valueAt } from '@trust/json';
import type { Surroundings } from '../context';
import { readUserText, writeUserFile } from '../files/user-files';
import { readOwnFile } from './own-file';

export const NODE_LIST_FILE = 'node-list.json';
const VERSION = 1;
const REFRESH_MS = 60 * 60_000;
const RETRY_MS = 5 * 60_000;

export interface HeldNodeList {
  version: typeof VERSION;
  list: NodeList;
  etag?: string;
  /** When it was last asked for, and why that failed if it did. */
  askedAt: string;
  fault?: string;
}

/** A damaged file is an error and never "no list": that would let an earlier list in again. */
export function heldNodeList(home: string): HeldNodeList | undefined {
  const isSound = (value: unknown): value is HeldNodeList => isObject(valueAt(value, 'list.environments'));
  return readOwnFile(path.join(home, NODE_LIST_FILE), VERSION, isSound, 'Delete it, and the list is read anew.');
}

const isInForce = ({ list }: HeldNodeList, now: Date): boolean => now.getTime() < Date.parse(list.expires);

export function isFresh(held: HeldNodeList | undefined, now: Date): held is HeldNodeList {
  if (!held || !isInForce(held, now)) return false;
  const age = now.getTime() - Date.parse(held.askedAt);
  return age >= 0 && age < (held.fault === undefined ? REFRESH_MS : RETRY_MS);
}

async function readAnew(
  { env, now }: Surroundings,
  held: HeldNodeList | undefined,
): Promise<Pick<HeldNodeList, 'list' | 'etag'>> {
  const http = new HttpClient(env.TRUSTDESK_NODE_LIST_URL?.replace(/\/+$/, '') || NODE_LIST_URL, { env });
  try {
    const download = await downloadList(http, held && isInForce(held, now()) ? held.etag : undefined);
    if (!download) return held as HeldNodeList;
    const pinnedKey = env.TRUSTDESK_NODE_LIST_KEY ? await readUserText(env.TRUSTDESK_NODE_LIST_KEY, 65_536) : undefined;
    const { acceptList } = await import('@ebsi/nodes/accept-list'); // OpenPGP
    const list = await acceptList(download.keysFile, download.listFile, { now: now(), last: held?.list, pinnedKey });
    return { list, etag: download.etag };
  } finally {
    await http.close();
  }
}

async function refresh(surroundings: Surroundings, held: HeldNodeList | undefined): Promise<HeldNodeList> {
  const askedAt = surroundings.now().toISOString();
  try {
    const { list, etag } = await readAnew(surroundings, held);
    return { version: VERSION, list, etag, askedAt };
  } catch (error) {
    if (held && isInForce(held, surroundings.now())) return { ...held, askedAt, fault: messageOf(error) };
    const lack = held
      ? `The Trusted Nodes List expired at ${held.list.expires}, and no later one`
      : 'No Trusted Nodes List';
    throw new TrustdeskError('NETWORK_UNAVAILABLE', `${lack} could be had. ${messageOf(error)}`, {
      cause: error,
      remedy: error instanceof TrustdeskError ? error.remedy : undefined,
    });
  }
}

/** The list in force. It is asked for about hourly; if that fails, the last good one serves until its own end. */
export async function nodeListInForce(surroundings: Surroundings, { force = false } = {}): Promise<HeldNodeList> {
  const { home, now } = surroundings;
  const held = heldNodeList(home);
  if (!force && isFresh(held, now())) return held;
  // Under a lock, so that a slower process cannot put back an earlier list.
  return withLock(lockIn(home, 'node-list'), new AbortController().signal, async () => {
    const latest = heldNodeList(home);
    if (!force && isFresh(latest, now())) return latest;
    const refreshed = await refresh(surroundings, latest);
    await writeUserFile(path.join(home, NODE_LIST_FILE), `${JSON.stringify(refreshed)}\n`);
    return refreshed;
  });
}
