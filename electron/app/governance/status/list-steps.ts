import { actionStep } from '@app/signing/proposal';
import type { Context } from '@app/workspace/context';
import type { ActionStep, Step } from '@app/workspace/steps';
import { TrustdeskError } from '@shared/errors/index';
import type { Actor } from '@shared/review';
import { LIST_CAPACITY } from '@store/status-lists';
import { needsSigning, newListId, plainProxyOf, sandboxPrefixOf, statusListStore, type ListAddress } from './lists';
import { addProxyStep, proxyIdOf } from './proxy-data';
import { readProxies } from './registered';

/** A list that credentials can be put in, once `steps` have run. */
export interface ListSetup {
  list: ListAddress;
  steps: Step[];
  warnings: string[];
}

export function createListStep(issuer: Actor, { id, prefix, proxyId }: ListAddress): ActionStep {
  const input = { id, issuer: issuer.did, prefix, proxyId };
  return actionStep('credentials.createList', input, { signer: issuer });
}

export const HOST_LOST =
  'The published list is not read first. Whatever was revoked in another workspace, or after the backup that this one was restored from, may become valid again.';

export function publishListStep(issuer: Actor, id: string, hostLost = false): ActionStep {
  return actionStep('credentials.publishList', { id, ...(hostLost && { hostLost }) }, { signer: issuer });
}

export function signListsAgainStep(issuer: Actor): ActionStep {
  return actionStep('credentials.signListsAgain', { issuer: issuer.did }, { signer: issuer });
}

/** Lets lists that no credential is in yet use a proxy, which may be at another address. */
export function bindSteps(issuer: Actor, lists: readonly ListAddress[], proxyId: string, prefix?: string): Step[] {
  return lists.map(({ id, prefix: own }) =>
    actionStep('credentials.bindList', { id, proxyId, prefix: prefix ?? own }, { signer: issuer }),
  );
}

/** The steps that give an issuer a list on the sandbox, with its proxy. */
export function sandboxListSetup(issuer: Actor, prefix: string): ListSetup {
  const list = { id: newListId(), issuer: issuer.did, prefix, proxyId: null };
  const proxy = plainProxyOf(list);
  return {
    list: { ...list, proxyId: proxyIdOf(proxy) },
    steps: [createListStep(issuer, list), addProxyStep(issuer, proxy), ...bindSteps(issuer, [list], proxyIdOf(proxy))],
    warnings: [],
  };
}

/** Finds room for `count` credentials. Undefined if the issuer never had a list behind a proxy, and the sandbox cannot stand in. */
export async function listSetupFor(context: Context, issuer: Actor, count: number): Promise<ListSetup | undefined> {
  const lists = statusListStore(context).list(issuer.did);
  const bound = lists.filter(({ proxyId }) => proxyId !== null);
  const registered = bound.length > 0 ? await readProxies(context, issuer.did) : [];
  const usable = bound.filter((list) => registered.some(({ proxyId }) => proxyId === list.proxyId));
  const sandboxPrefix = await sandboxPrefixOf(context, issuer.did);

  const newest = usable.at(-1);
  if (!newest) {
    if (sandboxPrefix !== undefined) return sandboxListSetup(issuer, sandboxPrefix);
    if (bound.length === 0) return undefined;
    throw new TrustdeskError(
      'STATUS_LIST_NEEDED',
      `The registry lists no proxy for the status lists of ${issuer.name}.`,
    );
  }
  if (!newest.closed && newest.used + count <= LIST_CAPACITY) {
    const problem = newest.problem && `At its last check, the status list was not published. ${newest.problem}`;
    const steps =
      needsSigning(context, newest) || newest.publishedRevision === 0 ? [publishListStep(issuer, newest.id)] : [];
    return { list: newest, steps, warnings: problem ? [problem] : [] };
  }
  const list = { id: newListId(), issuer: issuer.did, prefix: newest.prefix, proxyId: newest.proxyId };
  const why = newest.closed ? 'comes from a backup' : 'is full';
  const upload = `The status list ${why}, so ${list.id} is begun. If ${list.prefix} hosts static files, upload it there.`;
  return { list, steps: [createListStep(issuer, list)], warnings: list.prefix === sandboxPrefix ? [] : [upload] };
}
