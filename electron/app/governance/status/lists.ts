import { randomBytes } from 'node:crypto';
import { fileNameOf, PURPOSES } from '@app/mirror/list-file-names';
import type { Context } from '@app/workspace/context';
import { findIdentity, quoteName } from '@app/workspace/stores/identities';
import { workspaceStore } from '@app/workspace/workspace-database';
import { statusListUrl } from '@ebsi/references';
import type { StatusList } from '@shared/credentials';
import { TrustdeskError } from '@shared/errors/index';
import { credentialTables } from '@store/credential-tables';
import { LIST_CAPACITY, StatusListStore, type SignedList, type StoredList } from '@store/status-lists';
import type { IssuerProxy } from '@trust/records';
import type { StatusPurpose } from '@trust/status/bitstring';
import { proxyIdOf } from './proxy-data';
import { actorOf, credentialStore, isoNow } from './register';

/** How the id of each slot begins that is an accreditation's, and so in no register. */
export const ACCREDITATION_SLOTS = 'accreditation ';

/** Where a list lives: all that is needed to name it in a credential. */
export type ListAddress = Pick<StoredList, 'id' | 'issuer' | 'prefix' | 'proxyId'>;

export const statusListStore = workspaceStore(credentialTables, (database) => new StatusListStore(database));

export const newListId = (): string => randomBytes(8).toString('hex');

/** The proxy that is registered for a list unless the user asks for headers. */
export function plainProxyOf({ id, prefix }: Pick<ListAddress, 'id' | 'prefix'>): IssuerProxy {
  return { prefix, headers: {}, testSuffix: `/${fileNameOf(id, 'revocation')}` };
}

/** A list has to be hosted before its proxy can be registered, so until then it names the proxy that it expects. */
export function listUrlOf({ network }: Context, list: ListAddress, purpose: StatusPurpose): string {
  const proxyId = list.proxyId ?? proxyIdOf(plainProxyOf(list));
  return statusListUrl(network, { did: list.issuer, proxyId, path: fileNameOf(list.id, purpose) });
}

export async function sandboxPrefixOf({ network, ports }: Context, did: string): Promise<string | undefined> {
  return network.kind === 'sandbox' ? ports.sandbox.statusListPrefix(did) : undefined;
}

export function requireList(context: Context, id: string): StoredList {
  const list = statusListStore(context).find(id.toLowerCase());
  if (list) return list;
  throw new TrustdeskError(
    'STATUS_LIST_NOT_HERE',
    `There is no status list ${quoteName(id)} on ${context.network.name}.`,
  );
}

export function needsSigning(context: Context, list: StoredList): boolean {
  const key = findIdentity(context, list.issuer)?.keys.find(({ id }) => id === list.keyId);
  return list.signedRevision < list.revision || key?.state !== 'active';
}

/** What may be handed to a host: never a list that lacks a change. */
export function requireSigned(context: Context, list: StoredList): SignedList {
  const signed = needsSigning(context, list) ? undefined : statusListStore(context).signed(list.id);
  if (signed) return signed;
  throw new TrustdeskError('STATUS_LIST_UNSIGNED', `The status list ${list.id} has changed since it was last signed.`);
}

/** The list that a batch is in, if verifiers have never got it: until they do, none of the batch verifies. */
export function unservedListOf(context: Context, batch: string): StoredList | undefined {
  const [first] = credentialStore(context).page({ now: isoNow(context), batch }, 'ASC', 1);
  const list = first?.listId ? statusListStore(context).find(first.listId) : undefined;
  return list?.publishedRevision === 0 && list.problem ? list : undefined;
}

export function describeList(context: Context, list: StoredList): StatusList {
  const isPublished = list.publishedRevision >= list.revision && list.problem === null;
  return {
    id: list.id,
    issuer: actorOf(context, list.issuer),
    prefix: list.prefix,
    proxyId: list.proxyId ?? undefined,
    files: PURPOSES.map((purpose) => ({ purpose, name: fileNameOf(list.id, purpose) })),
    used: list.used,
    capacity: LIST_CAPACITY,
    state: needsSigning(context, list) ? 'unsigned' : isPublished ? 'published' : 'unpublished',
    signedAt: list.signedAt ?? undefined,
    checkedAt: list.checkedAt ?? undefined,
    problem: list.problem ?? undefined,
  };
}
