import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import http from 'node:http';
import https from 'node:https';
import net from 'node:net';
import { afterAll, beforeAll, beforeEach, expect, it } from 'vitest';
import { outsideOf } from '@app/workspace/outside';
import { proxyFor } from '@net/route';
import { selfSignedCertificate } from '../ebsi/certificate';
import { PUBLIC_ADDRESS } from '../support/outside-server';
import { Workspace } from '../support/workspace';

const servers: http.Server[] = [];
const tunnels: unknown[] = [];
let authority: string, hostPort: number, proxyPort: number, secureProxyPort: number;

async function listen(server: http.Server) {
  servers.push(server);
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return (server.address() as net.AddressInfo).port;
}

// Whatever it is asked for, this proxy leads to the test's own server.
function relay(request: http.IncomingMessage, client: net.Socket) {
  tunnels.push([request.url, request.headers['proxy-authorization']]);
  if (request.url!.endsWith(':444')) return void client.end('HTTP/1.1 403 Forbidden\r\n\r\n');
  const upstream = net.connect(hostPort, '127.0.0.1');
  for (const socket of [client, upstream]) socket.on('error', () => undefined);
  client.write('HTTP/1.1 200 OK\r\n\r\n');
  client.pipe(upstream).pipe(client);
}

beforeAll(async () => {
  const { cert, key } = await selfSignedCertificate(['localhost', 'a.test', 'unlisted.test']);
  writeFileSync((authority = new Workspace().path('authority.pem')), cert);
  hostPort = await listen(
    https.createServer({ cert, key }, ({ url, headers }, response) =>
      url === '/away'
        ? response.writeHead(302, { location: 'https://inner.test/' }).end()
        : response.end(`${headers.host} ${headers['proxy-authorization']}`),
    ),
  );
  proxyPort = await listen(http.createServer().on('connect', relay));
  secureProxyPort = await listen(https.createServer({ cert, key }).on('connect', relay));
});
beforeEach(() => void (tunnels.length = 0));
afterAll(() => servers.forEach((server) => server.close()));

async function resolve(hostname: string) {
  if (hostname === 'unlisted.test') throw Object.assign(new Error('no such name'), { code: 'ENOTFOUND' });
  return [{ 'inner.test': '10.0.0.1', localhost: '127.0.0.1' }[hostname] ?? PUBLIC_ADDRESS];
}

const get = (url: string, env: Record<string, string>, allowHosts = ['*']) =>
  outsideOf({ now: () => new Date(), env }, allowHosts, { resolve }).request({ url, accept: '*/*' });
const proxied = () => ({ HTTPS_PROXY: `http://user:p%40ss@127.0.0.1:${proxyPort}`, SSL_CERT_FILE: authority });
const refusal = (reason: string) => ({ state: 'unavailable', reason: expect.stringContaining(reason) });

it('trusts a private authority once the environment names it', async () => {
  const origin = `https://localhost:${hostPort}`;
  expect(await get(origin, {}, [origin])).toEqual(refusal('NODE_EXTRA_CA_CERTS'));
  for (const variable of ['NODE_EXTRA_CA_CERTS', 'SSL_CERT_FILE', 'CURL_CA_BUNDLE', 'REQUESTS_CA_BUNDLE']) {
    expect(await get(origin, { [variable]: authority }, [origin])).toMatchObject({ status: 200 });
  }
});

it('asks the proxy for the address that it checked, and tells only the proxy its password', async () => {
  expect(await get('https://a.test/', proxied())).toMatchObject({ body: 'a.test undefined' });
  expect(tunnels).toEqual([[`${PUBLIC_ADDRESS}:443`, `Basic ${btoa('user:p@ss')}`]]);
  const secure = { ...proxied(), HTTPS_PROXY: `https://localhost:${secureProxyPort}` };
  expect(await get('https://a.test/', secure)).toMatchObject({ status: 200 });
});

it("still checks the host's certificate through the proxy", async () => {
  expect(await get('https://b.test/', proxied())).toEqual(refusal('ERR_TLS_CERT_ALTNAME_INVALID'));
});

it('asks the proxy for nothing that is private or unchecked, also after a redirect', async () => {
  expect(await get('https://inner.test/', proxied())).toEqual(refusal('not at a public address'));
  expect(await get('https://unlisted.test/', proxied())).toEqual(refusal('allow the origin https://unlisted.test'));
  expect(tunnels).toEqual([]);
  expect(await get('https://a.test/away', proxied())).toEqual(refusal('not at a public address'));
  expect(tunnels).toHaveLength(1);
});

it('leaves the lookup of a configured origin to the proxy', async () => {
  expect(await get('https://unlisted.test/', proxied(), ['https://unlisted.test'])).toMatchObject({ status: 200 });
  expect(tunnels).toEqual([['unlisted.test:443', expect.anything()]]);
});

it("names a proxy's refusal, without its password", async () => {
  expect(await get('https://a.test:444/', proxied())).toEqual({
    state: 'unavailable',
    reason: `The proxy 127.0.0.1:${proxyPort} refused the connection (HTTP 403).`,
  });
});

it.each([
  ['*', false],
  ['other.test, A.test', false],
  ['.a.test', false],
  ['*.a.test:443', false],
  ['a.test:8443', true],
  ['ww.a.test', true],
  ['', true],
])('with NO_PROXY=%s, uses the proxy: %s', (NO_PROXY, isUsed) => {
  expect(proxyFor(new URL('https://www.a.test/'), { ...proxied(), NO_PROXY }) !== undefined).toBe(isUsed);
});
