import type { Context } from '@app/workspace/context';
import type { Action, ActionRun } from '@app/workspace/steps';
import { failure } from '../status/fetch-hosted';
import { statusListStore } from '../status/lists';
import type { ProxyData } from '../status/proxy-data';
import { checkPublished } from '../status/published-list';
import { actorOf } from '../status/register';
import { readProxies } from '../status/registered';
import { assertCurrentAt, assertIdMayChange, listsBehind, type ProxyName } from './guards';
import { testRegistered } from './test-proxy';

type GuardInput = ProxyName & { host: ProxyData; isUpdate: boolean };

export const actions: Record<string, Action> = {
  /** Asked again just before the proxy changes: something may have been issued or revoked since the review. */
  async 'proxies.guard'(context: Context, { host, isUpdate, ...name }: GuardInput, { task }: ActionRun) {
    if (isUpdate) assertIdMayChange(context, name);
    await assertCurrentAt(context, name, host, task);
  },
  /** Brings the workspace in line with a proxy that was just added, changed or removed. */
  async 'proxies.check'(context: Context, { issuer, proxyId }: ProxyName) {
    const proxy = (await readProxies(context, issuer)).find((registered) => registered.proxyId === proxyId);
    if (proxy) {
      statusListStore(context).moveLists(issuer, proxyId, proxy.prefix);
      await testRegistered(context, actorOf(context, issuer), proxy);
    }
    const lists = listsBehind(context, { issuer, proxyId });
    const checked = await Promise.all(lists.map(({ id }) => checkPublished(context, id)));
    const failing = proxy && checked.find(({ used, problem }) => used > 0 && problem);
    if (failing)
      throw failure(
        `The proxy is registered, but verifiers do not get the status list ${failing.id}. ${failing.problem}`,
      );
  },
};
