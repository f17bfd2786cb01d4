import type { Context, Handlers, Task } from '@app/workspace/context';
import { requireIdentity } from '@app/workspace/stores/identities';
import type { proxiesApi } from '@shared/api/proxies';
import type { Actor } from '@shared/review';
import { listProxies, requireProxy } from '../status/registered';
import { proposeProxy, proposeProxyRemoval, proposeProxyUpdate, readSettings } from './propose-proxy';
import { testAddress, testRegistered } from './test-proxy';

async function issuerNamed(context: Context, as: string, task: Task): Promise<Actor> {
  const { did, name } = await requireIdentity(context, as, task);
  return { did, name };
}

export const handlers: Handlers<typeof proxiesApi> = {
  'proxies.list': async (context, { as }, task) => listProxies(context, (await issuerNamed(context, as, task)).did),
  async 'proxies.test'(context, { as, proxyId, ...given }, task) {
    const issuer = await issuerNamed(context, as, task);
    const registered = proxyId === undefined ? undefined : await requireProxy(context, issuer, proxyId);
    if (registered && Object.values(given).every((value) => value === undefined))
      return testRegistered(context, issuer, registered);
    return testAddress(context, issuer, await readSettings(context, issuer, given, registered), task.signal);
  },
  'proxies.add': async (context, { as, ...given }, task) =>
    proposeProxy(context, await issuerNamed(context, as, task), given, task),
  'proxies.update': async (context, { as, ...given }, task) =>
    proposeProxyUpdate(context, await issuerNamed(context, as, task), given, task),
  'proxies.remove': async (context, { as, proxyId }, task) =>
    proposeProxyRemoval(context, await issuerNamed(context, as, task), proxyId),
};
