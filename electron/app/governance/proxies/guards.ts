import { parseFileName } from '@app/mirror/list-file-names';
import type { Context, Task } from '@app/workspace/context';
import { capabilitiesOf } from '@shared/capabilities';
import { orFault, TrustdeskError } from '@shared/errors/index';
import { plural } from '@shared/text';
import type { StoredList } from '@store/status-lists';
import { failure } from '../status/fetch-hosted';
import { compareCopy, fromHost, positionsIn, readCopy, throughRegistry } from '../status/list-copies';
import { ACCREDITATION_SLOTS, statusListStore } from '../status/lists';
import type { ProxyData } from '../status/proxy-data';
import { credentialStore, isoNow } from '../status/register';
import { catchUpWithHost } from '../status/sign-list';

// An alias rather than an interface, so that it fits a job's JSON.
export type ProxyName = { issuer: string; proxyId: string };

export const listsBehind = (context: Context, { issuer, proxyId }: ProxyName): StoredList[] =>
  statusListStore(context)
    .list(issuer)
    .filter((list) => list.proxyId === proxyId);

/** The credentials that are neither revoked nor expired, and every accreditation: earlier credentials may rest on it. */
export function countLive(context: Context, name: ProxyName): number {
  const lists = new Set(listsBehind(context, name).map(({ id }) => id));
  const accreditations = statusListStore(context)
    .slotsStartingWith(ACCREDITATION_SLOTS)
    .filter(({ listId }) => lists.has(listId));
  return accreditations.length + credentialStore(context).count({ ...name, now: isoNow(context), state: 'in-force' });
}

async function problemAt(context: Context, list: StoredList, host: ProxyData, task: Task): Promise<string | undefined> {
  const copy = await orFault(readCopy(context, list, fromHost(context, host, task.signal)));
  return copy instanceof TrustdeskError ? copy.message : compareCopy(context, list, copy, host.prefix).problem;
}

/** The registry tests one file, for its form. Credentials depend on them all, and an earlier export would revive some. */
export async function assertCurrentAt(context: Context, name: ProxyName, host: ProxyData, task: Task): Promise<void> {
  for (const { id } of listsBehind(context, name)) {
    const list = await catchUpWithHost(context, id, task);
    const { revocation, suspension } = statusListStore(context).contents(id);
    if (list.used + revocation.length + suspension.length === 0) continue;
    const problem = await problemAt(context, list, host, task);
    if (problem)
      throw failure(`${host.prefix} does not serve the current status list ${id}, so nothing was signed. ${problem}`);
  }
}

/** A list that another program keeps is known only by the proxy's test path. */
export async function assertTestListKept(
  context: Context,
  name: ProxyName,
  old: ProxyData,
  host: ProxyData,
  task: Task,
): Promise<void> {
  const path = old.testSuffix.replace(/^\//, '');
  if (host.testSuffix !== old.testSuffix || statusListStore(context).find(parseFileName(path)?.listId ?? '')) return;
  const published = positionsIn(await throughRegistry(context, name)(path));
  const hosted = new Set(positionsIn(await fromHost(context, host, task.signal)(path)));
  if (published.every((position) => hosted.has(position))) return;
  throw failure(
    `${host.prefix}/${path} lacks revocations that are published now, so nothing was signed.`,
    'Host the latest version of that list there.',
  );
}

/** Who may still name the proxy. The register cannot speak for a list that it does not keep, or kept only up to a backup. */
function usersOf(context: Context, name: ProxyName): string | undefined {
  const live = countLive(context, name);
  if (live > 0) return plural(live, 'credential that names', 'credentials that name') + ' this one';
  const lists = listsBehind(context, name);
  const isKnown = lists.length > 0 && !lists.some(({ closed }) => closed);
  return isKnown ? undefined : 'credentials that name this one and are not in this register';
}

export function assertIdMayChange(context: Context, name: ProxyName): void {
  const users = capabilitiesOf(context.network).proxyUpdateKeepsId ? undefined : usersOf(context, name);
  if (!users) return;
  throw new TrustdeskError(
    'PROXY_IN_USE',
    `On ${context.network.name}, a changed proxy gets another id, and ${users} could no longer be verified.`,
  );
}
