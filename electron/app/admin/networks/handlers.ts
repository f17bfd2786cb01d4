import { networkHttp } from '@app/mirror/clients';
import type { Context, Handlers, Task } from '@app/workspace/context';
import { fileExchange } from '@app/workspace/files/exchange';
import { addNetwork, listNetworks, removeNetwork, selectNetwork } from '@app/workspace/networks/profiles';
import { resolveNetwork } from '@app/workspace/networks/resolve-network';
import { recordReplies } from '@ebsi/record-replies';
import type { networksApi } from '@shared/api/networks';
import { changePins, networkPins, pinRoot } from './network-pins';
import { testConnection } from './test-connection';

/** A node's public replies, for a bug report. It holds nothing of this workspace. */
async function recordNode(context: Context, dids: string[], { signal }: Task) {
  const { name, versions } = context.network;
  const { node, replies } = await recordReplies(networkHttp(context), versions, { dids, signal });
  const recordedAt = context.now().toISOString();
  return { format: 'trustdesk-recording', version: 1, network: name, node, recordedAt, replies };
}

async function onNetwork<Value>(
  context: Context,
  network: string | undefined,
  work: (context: Context) => Promise<Value>,
): Promise<Value> {
  if (network === undefined) return work(context);
  const other = context.ports.openNetwork(await resolveNetwork(context, network, { offline: false }));
  try {
    return await work(other);
  } finally {
    await other.close();
  }
}

export const handlers: Handlers<typeof networksApi> = {
  'networks.list': listNetworks,
  'networks.add': addNetwork,
  'networks.select': (context, { network }) => selectNetwork(context, network),
  'networks.pins': networkPins,
  'networks.pin': changePins,
  'networks.pinRoot': (context, { root, pinned }) => pinRoot(context, root, pinned),

  'networks.remove': (context, { name }) => removeNetwork(context, name),

  'networks.test': (context, { network }, task) => onNetwork(context, network, (other) => testConnection(other, task)),

  async 'networks.record'(context, { network, dids }, task) {
    const recording = await onNetwork(context, network, (other) => recordNode(other, dids, task));
    const file = await fileExchange(context).offer('node-replies.json', `${JSON.stringify(recording, null, 2)}\n`);
    const replies = recording.replies.filter((reply) => 'status' in reply).length;
    return { node: recording.node, replies, unanswered: recording.replies.length - replies, file };
  },
};
