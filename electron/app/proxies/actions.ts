import type { Context } from '../context';
import { actorOf } from '../credentials/register';
import { statusListStore } from '../credentials/status/lists';
import { checkPublished } from '../credentials/status/published-list';
import type { Action } from '../jobs/proposal';
import { readProxies } from './registered';
import { testRegistered } from './test-proxy';

export const actions: Record<string, Action> = {
  /** Brings the workspace in line with a proxy that was just added, changed or removed. */
  async 'proxies.check'(context: Context, { issuer, proxyId }: { issuer: string; proxyId: string }) {
    const proxy = (await readProxies(context, issuer)).find((registered) => registered.proxyId === proxyId);
    const lists = statusListStore(context);
    if (proxy) {
      lists.moveLists(issuer, proxyId, proxy.prefix);
      await testRegistered(context, actorOf(context, issuer), proxy);
    }
    for (const list of lists.list(issuer)) if (list.proxyId === proxyId) await checkPublished(context, list.id);
  },
};
