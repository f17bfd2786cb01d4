import { service, type Context } from '@app/workspace/context';
import { environmentClient } from '@app/workspace/networks/environment-client';
import type { NetworkClient } from '@ebsi/network-client';
import { NodePool } from '@ebsi/nodes/node-pool';
import { EbsiReader } from '@ebsi/reader';
import { HttpClient } from '@net/http-client';
import { TrustdeskError } from '@shared/errors/index';
import { environmentOf, retirementNotice } from '@shared/network';
import { heldRecords } from './held-records';

function retiredClient(notice: string): NetworkClient {
  const remedy = 'What this workspace holds of it still opens offline.';
  const refuse = () => Promise.reject(new TrustdeskError('NETWORK_UNAVAILABLE', notice, { remedy }));
  return { request: refuse, node: refuse, close: async () => undefined };
}

function sandboxClient({ network: { baseUrl, secondNode }, env, ports: { sandbox } }: Context): NetworkClient {
  const connect = (url: string) => new HttpClient(url, { env, wake: () => sandbox.ensureRunning() });
  if (!secondNode) return connect(baseUrl);
  const nodes = async () =>
    (await sandbox.nodes()).map((url, index) => ({
      url,
      country: 'EU',
      organisation: `Sandbox operator ${index + 1}`,
    }));
  return new NodePool({ baseUrl, nodes, connect });
}

function clientOf(context: Context): NetworkClient {
  const { network, env } = context;
  const notice = retirementNotice(network);
  if (notice) return retiredClient(notice);
  const environment = environmentOf(network);
  if (environment) return environmentClient(context, environment);
  return network.kind === 'sandbox' ? sandboxClient(context) : new HttpClient(network.baseUrl, { env });
}

/** Requests to the selected network. The workspace's own sandbox is started, or joined again, as needed. */
export const networkHttp = service((context) => {
  const http = clientOf(context);
  context.onClose(() => http.close());
  return http;
});

export const ebsiReader = service(
  (context) => new EbsiReader(context.network, networkHttp(context), heldRecords(context)),
);
