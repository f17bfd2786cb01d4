import { once } from 'node:events';
import { createServer, type IncomingMessage, type Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';
import { onTestFinished } from 'vitest';

export interface StubReply {
  status?: number;
  headers?: Record<string, string>;
  /** Sent as JSON unless it is text. */
  body?: unknown;
}

/** Listens on loopback until the test ends, and gives the port. */
export async function listen(server: Pick<Server, 'listen' | 'close' | 'closeAllConnections' | 'address'>) {
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => {
    server.close();
    server.closeAllConnections();
  });
  return (server.address() as AddressInfo).port;
}

/** A server that answers as the test says, and 404 where the test says nothing. */
export async function stubServer(
  answer: (
    request: IncomingMessage & { url: string },
    body: string,
  ) => StubReply | undefined | Promise<StubReply | undefined>,
) {
  const requests: string[] = [];
  const server = createServer(async (request, response) => {
    requests.push(`${request.method} ${request.url}`);
    const unknown = { status: 404, body: { title: 'Not Found', detail: `Cannot GET ${request.url}` } };
    const reply: StubReply = (await answer(request as never, await text(request))) ?? unknown;
    const { status = 200, headers, body = '' } = reply;
    response.writeHead(status, headers).end(typeof body === 'string' ? body : JSON.stringify(body));
  });
  return { url: `http://127.0.0.1:${await listen(server)}`, requests };
}

/** Passes requests on to a sandbox, and lets the test rewrite each reply's text. */
export function relayTo(baseUrl: string, rewrite: (reply: string, request: string) => string = (reply) => reply) {
  return stubServer(async ({ url, method, headers }, body) => {
    const names = ['authorization', 'content-type', 'accept'].filter((name) => headers[name]);
    const passed = names.map((name): [string, string] => [name, String(headers[name])]);
    const reply = await fetch(baseUrl + url, { method, headers: passed, body: body || undefined });
    return { status: reply.status, body: rewrite(await reply.text(), `${url} ${body}`) };
  });
}
