import { z } from 'zod';
import { gatewayConfig } from '@app/gateway/config/load';
import { gatewayStore } from '@app/gateway/database';
import { remoteGateway } from '@app/gateway/remote';
import { parseFileName } from '@app/mirror/list-file-names';
import { service, type Context } from '@app/workspace/context';
import { explainError } from '@app/workspace/explain-error';
import { parseInput } from '@shared/parse';
import { hostedListComponent, HostedListStore, type HostedList } from '@store/gateway/status-lists';
import { statusListStore } from './lists';

export const RECEIVING_ROUTE = '/admin/status-lists';

const Token = z.string().regex(/^[\w-]+\.[\w-]+\.[\w-]+$/);
const Received = z.object({
  version: z.literal(1),
  id: z.string().regex(/^[\da-f]{16}$/),
  signedAt: z.int().min(0),
  revision: z.int().min(1),
  revocation: Token,
  suspension: Token,
});

const hostedLists = gatewayStore(hostedListComponent, (sql) => new HostedListStore(sql));

/** The revision of each of this workspace's lists that the gateway's database has been given. */
const sharedRevisions = service(() => new Map<string, number>());

function signedList(context: Context, id: string): HostedList | undefined {
  const signed = statusListStore(context).signed(id);
  return signed && { id, signedAt: Date.parse(signed.signedAt), revision: signed.revision, ...signed.tokens };
}

async function shareList(context: Context, id: string): Promise<void> {
  const revision = statusListStore(context).find(id)?.signedRevision;
  const list = revision === sharedRevisions(context).get(id) ? undefined : signedList(context, id);
  if (!list) return;
  await (await hostedLists(context)).save(list);
  sharedRevisions(context).set(id, list.revision);
}

/** Copies what this workspace has signed into the gateway's database, for the replicas that lack the workspace. */
export async function shareLists(context: Context): Promise<void> {
  await hostedLists(context);
  for (const { id } of statusListStore(context).list()) await shareList(context, id);
}

/** The latest that any workspace has signed under this file's name. */
export async function hostedFile(context: Context, name: string): Promise<string | undefined> {
  const file = parseFileName(name);
  if (!file) return undefined;
  await shareList(context, file.listId);
  return (await hostedLists(context)).token(file.listId, file.purpose);
}

export async function receiveList(context: Context, body: unknown): Promise<void> {
  const { version: _version, ...list } = parseInput(Received, body, 'The status list');
  await (await hostedLists(context)).save(list);
}

/** A gateway on this workspace reads the list by itself; any other is sent it. Says why that failed, if it did. */
export async function sendToGateway(context: Context, id: string): Promise<string | undefined> {
  try {
    const remote = await remoteGateway(context);
    if (remote) await remote.request('POST', RECEIVING_ROUTE, { version: 1, ...signedList(context, id) });
    else if ((await gatewayConfig(context)).target.engine !== 'sqlite') await shareList(context, id);
    return undefined;
  } catch (error) {
    return `The gateway was not given the new list. ${explainError(error).message}`;
  }
}
