import type { networksApi } from '@shared/api/networks';
import type { Handlers } from '../handlers';
import { changePins, networkPins, pinRoot } from './network-pins';
import { addNetwork, listNetworks, removeNetwork, selectNetwork } from './profiles';
import { resolveNetwork } from './resolve-network';
import { testConnection } from './test-connection';

export const handlers: Handlers<typeof networksApi> = {
  'networks.list': listNetworks,
  'networks.add': addNetwork,
  'networks.select': (context, { network }) => selectNetwork(context, network),
  'networks.pins': networkPins,
  'networks.pin': changePins,
  'networks.pinRoot': (context, { root, pinned }) => pinRoot(context, root, pinned),

  async 'networks.remove'(context, { name }) {
    await removeNetwork(context, name);
    return null;
  },

  async 'networks.test'(context, { network }, task) {
    if (network === undefined) return testConnection(context, task);
    const other = context.ports.openNetwork(await resolveNetwork(context, network, { offline: false }));
    try {
      return await testConnection(other, task);
    } finally {
      await other.close();
    }
  },
};
