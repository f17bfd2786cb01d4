import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import http from 'node:http';
import https from 'node:https';
import { connect, type AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';
import { selfSignedCertificate } from '../ebsi/certificate';
import { listSigners, PREPROD_NODES } from './node-list';
import type { TestSandbox } from './sandbox';

export const NODE_HOSTS = PREPROD_NODES.map(({ url }) => new URL(url).host);

/** Changes what one node passes on. */
type Tampering = (reply: { status: number; body: string }, url: string) => { status: number; body: string };

/**
 * An environment of three operators' nodes before one Core sandbox, with its signed list. The nodes have names that
 * exist nowhere: a proxy on loopback leads every name to this test's own server.
 */
export async function startEnvironment({ baseUrl, workspace }: TestSandbox) {
  async function listen(server: http.Server) {
    await once(server.listen(0, '127.0.0.1'), 'listening');
    workspace.cleanups.push(() => server.close().closeAllConnections());
    return (server.address() as AddressInfo).port;
  }

  const signers = listSigners(new Date());
  workspace.cleanups.push(signers.remove);
  const state = {
    files: [signers.keysFile(), signers.listFile()],
    listRequests: [] as string[],
    nodeRequests: [] as { host: string; url: string }[],
    tampering: new Map<string, Tampering>(),
  };

  const listPort = await listen(
    http.createServer(({ url, headers }, response) => {
      const file = state.files.find(({ name }) => url === `/${name}` || url === `/${name}.sig`);
      const etag = `"${file?.signature.toString('hex').slice(-16)}"`;
      const status = !file ? 503 : headers['if-none-match'] === etag ? 304 : 200;
      state.listRequests.push(`${url} ${status}`);
      response
        .writeHead(status, { etag })
        .end(status === 200 ? (url!.endsWith('.sig') ? file!.signature : file!.bytes) : '');
    }),
  );

  const identity = await selfSignedCertificate(NODE_HOSTS);
  const nodesPort = await listen(
    https.createServer(identity, async (request, response) => {
      const {
        url = '',
        method,
        headers: { host = '', ...headers },
      } = request;
      state.nodeRequests.push({ host, url });
      const passed = Object.entries(headers).filter(([name]) =>
        ['authorization', 'content-type', 'accept'].includes(name),
      );
      const forwarded = {
        ...Object.fromEntries(passed),
        'x-forwarded-proto': 'https',
        'x-forwarded-host': host,
      } as never;
      const reply = await fetch(baseUrl + url, {
        method,
        headers: forwarded,
        body: (await text(request)) || undefined,
      });
      const honest = { status: reply.status, body: await reply.text() };
      const { status, body } = state.tampering.get(host)?.(honest, url) ?? honest;
      response.writeHead(status, { 'content-type': reply.headers.get('content-type') ?? 'text/plain' }).end(body);
    }),
  );
  const proxyPort = await listen(
    http.createServer().on('connect', (_request, client) => {
      const upstream = connect(nodesPort, '127.0.0.1', () => client.write('HTTP/1.1 200 OK\r\n\r\n'));
      for (const socket of [client, upstream]) socket.on('error', () => undefined);
      client.pipe(upstream).pipe(client);
    }),
  );

  writeFileSync(workspace.path('authority.pem'), identity.cert);
  writeFileSync(workspace.path('publisher.asc'), signers.publisher.publicKey);
  const env = {
    HTTPS_PROXY: `http://127.0.0.1:${proxyPort}`,
    TEST_KEEPS_PROXY: '1',
    SSL_CERT_FILE: workspace.path('authority.pem'),
    TRUSTDESK_NODE_LIST_URL: `http://127.0.0.1:${listPort}`,
    TRUSTDESK_NODE_LIST_KEY: workspace.path('publisher.asc'),
  };
  return Object.assign(state, { env, signers });
}
