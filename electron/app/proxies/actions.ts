import type { Context } from '../context';
import { actorOf } from '../credentials/register';
import { statusListStore } from '../credentials/status/lists';
import { checkPublished } from '../credentials/status/published-list';
import type { Action, ActionRun } from '../jobs/proposal';
import { failure } from './fetch-hosted';
import { assertCurrentAt, assertIdMayChange, listsBehind, type ProxyName } from './guards';
import type { ProxyData } from './proxy-data';
import { readProxies } from './registered';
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
