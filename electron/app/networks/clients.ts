import { HttpClient } from '@ebsi/http-client';
import { EbsiReader } from '@ebsi/reader';
import { service } from '../context';
import { heldRecords } from '../registry/held-records';

/** Requests to the selected network. The workspace's own sandbox is started, or joined again, as needed. */
export const networkHttp = service((context) => {
  const { network, env, ports } = context;
  const wake = network.kind === 'sandbox' ? () => ports.sandbox.ensureRunning() : undefined;
  const http = new HttpClient(network.baseUrl, { env, wake });
  context.onClose(() => http.close());
  return http;
});

export const ebsiReader = service(
  (context) => new EbsiReader(context.network, networkHttp(context), heldRecords(context)),
);
