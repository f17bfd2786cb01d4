import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { createServer, type IncomingMessage } from 'node:http';
import type { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';
import { stringify } from 'yaml';
import type { Workspace } from '../../support/workspace';

export const ADMIN_TOKEN = 'a-long-and-random-admin-token';
export const CALLBACK = 'https://shop.example/callback';
export const CUSTOMER = 'CustomerCredential';

/** A service that takes one credential type from anyone, unless told otherwise. */
export function serviceOf(id: string, credential: object = {}, scope: object = {}, settings: object = {}) {
  const accepted = { type: CUSTOMER, trustedIssuersLists: ['*'], jwtInclusion: { fullInclusion: true }, ...credential };
  const oidcScopes = { default: { credentials: [accepted], ...scope } };
  return { id, defaultOidcScope: 'default', redirectUris: [CALLBACK], oidcScopes, ...settings };
}

export function writeConfig(workspace: Workspace, { services = [], verifier, configRepo, ...rest }: any = {}) {
  const file = workspace.path(`${randomUUID()}.yaml`);
  const settings = {
    verifier: { keyAlgorithm: 'ES256', ...verifier },
    configRepo: { services, ...configRepo },
    ...rest,
  };
  writeFileSync(file, stringify(settings));
  return file;
}

export async function answerOf(pending: Promise<Response>) {
  const response = await pending;
  const body = await response.text();
  const isJson = response.headers.get('content-type')?.includes('json');
  const { status, headers } = response;
  return {
    status,
    headers,
    text: body,
    json: (isJson && body ? JSON.parse(body) : undefined) as any,
    location: headers.get('location')!,
  };
}

export type Fields = Record<string, string | undefined>;
const formOf = (fields: Fields) =>
  new URLSearchParams(Object.entries(fields).filter((entry): entry is [string, string] => entry[1] !== undefined));

export function clientOf(url: string) {
  const send = (path: string, init: RequestInit = {}) =>
    answerOf(fetch(new URL(path, url), { redirect: 'manual', ...init }));
  const post = (path: string, fields: Fields, headers?: Record<string, string>) =>
    send(path, { method: 'POST', body: formOf(fields), headers });
  return {
    url,
    send,
    post,
    get: (path: string, query?: Fields, headers?: Record<string, string>) =>
      send(query ? `${path}?${formOf(query)}` : path, { headers }),
    admin: (method: string, path: string, body?: unknown) =>
      send(path, {
        method,
        body: JSON.stringify(body),
        headers: {
          authorization: `Bearer ${ADMIN_TOKEN}`,
          'content-type': 'application/json',
        },
      }),
    grant: (service: string, vp_token: string, scope?: string) =>
      post(`/services/${service}/token`, { grant_type: 'vp_token', vp_token, scope }),
  };
}

export type Client = ReturnType<typeof clientOf>;

export interface Received {
  method: string;
  url: string;
  headers: IncomingMessage['headers'];
  body: string;
}

/** A server on loopback that answers `[status, body]`, and remembers what it was asked. */
export async function startMock(
  workspace: Workspace,
  respond: (request: Received) => [number, unknown?] | Promise<[number, unknown?]>,
) {
  const received: Received[] = [];
  const server = createServer(async (request, response) => {
    const seen = { method: request.method!, url: request.url!, headers: request.headers, body: await text(request) };
    received.push(seen);
    const [status, body = ''] = await respond(seen);
    response.writeHead(status, { 'content-type': typeof body === 'string' ? 'text/plain' : 'application/json' });
    response.end(typeof body === 'string' ? body : JSON.stringify(body));
  }).listen(0, '127.0.0.1');
  let connections = 0;
  server.on('connection', () => connections++);
  await once(server, 'listening');
  const close = () => {
    server.closeAllConnections();
    server.close();
  };
  workspace.cleanups.push(close);
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    received,
    close,
    connections: () => connections,
  };
}
