import type { ProxyReply } from '@ebsi/replies';
import type { Actor } from '@shared/review';
import { LIST_CAPACITY } from '@store/status-lists';
import type { Context } from '../../context';
import type { ActionStep, Step } from '../../jobs/proposal';
import { ebsiReader } from '../../networks/clients';
import { addProxyStep, proxyIdOf } from '../../proxies/proxy-data';
import { needsSigning, newListId, plainProxyOf, sandboxPrefixOf, statusListStore, type ListAddress } from './lists';

/** A list that credentials can be put in, once `steps` have run. */
export interface ListSetup {
  list: ListAddress;
  steps: Step[];
  warnings: string[];
}

function listStep(title: string, { did, name }: Actor, action: string, input: ActionStep['input']): ActionStep {
  return { kind: 'action', title, signer: { did, name }, action, input };
}

export function createListStep(issuer: Actor, { id, prefix, proxyId }: ListAddress): ActionStep {
  const input = { id, issuer: issuer.did, prefix, proxyId };
  return listStep(`Sign the empty status list ${id}`, issuer, 'credentials.createList', input);
}

export function publishListStep(issuer: Actor, id: string): ActionStep {
  return listStep(`Sign the status list ${id} and check that it is published`, issuer, 'credentials.publishList', {
    id,
  });
}

/** Registers a proxy, and lets the lists that wait at its address use it. */
export function proxySteps(issuer: Actor, proxy: ProxyReply, waitingListIds: readonly string[]): Step[] {
  const bind = (id: string): ActionStep =>
    listStep(`Use that proxy for the status list ${id}`, issuer, 'credentials.bindList', {
      id,
      proxyId: proxyIdOf(proxy),
    });
  return [addProxyStep(issuer, proxy), ...waitingListIds.map(bind)];
}

/** The steps that give an issuer a list on the sandbox, with its proxy. */
export function sandboxListSetup(issuer: Actor, prefix: string): ListSetup {
  const list = { id: newListId(), issuer: issuer.did, prefix, proxyId: null };
  const proxy = plainProxyOf(list);
  return {
    list: { ...list, proxyId: proxyIdOf(proxy) },
    steps: [createListStep(issuer, list), ...proxySteps(issuer, proxy, [list.id])],
    warnings: [],
  };
}

/** Finds room for `count` credentials. Undefined if the issuer has no proxy, and the sandbox cannot stand in. */
export async function listSetupFor(context: Context, issuer: Actor, count: number): Promise<ListSetup | undefined> {
  const lists = statusListStore(context).list(issuer.did);
  const registered = lists.length > 0 ? ((await ebsiReader(context).proxyIds(issuer.did)) ?? []) : [];
  const usable = lists.filter(({ proxyId }) => proxyId !== null && registered.includes(proxyId));
  const sandboxPrefix = await sandboxPrefixOf(context, issuer.did);

  const newest = usable.at(-1);
  if (!newest) return sandboxPrefix === undefined ? undefined : sandboxListSetup(issuer, sandboxPrefix);
  if (newest.used + count <= LIST_CAPACITY) {
    const problem = newest.problem && `At its last check, the status list was not published. ${newest.problem}`;
    const steps = needsSigning(context, newest) ? [publishListStep(issuer, newest.id)] : [];
    return { list: newest, steps, warnings: problem ? [problem] : [] };
  }
  const list = { id: newListId(), issuer: issuer.did, prefix: newest.prefix, proxyId: newest.proxyId };
  const upload = `The status list is full, so ${list.id} is begun. If ${list.prefix} hosts static files, upload it there.`;
  return { list, steps: [createListStep(issuer, list)], warnings: list.prefix === sandboxPrefix ? [] : [upload] };
}
