import { once } from 'node:events';
import http from 'node:http';
import net from 'node:net';
import { outsideOf, type OutsideOptions } from '@app/workspace/outside';
import type { Destination } from '@net/route';

export type Reply =
  { status?: number; body?: unknown; headers?: Record<string, string> } | 'silence' | 'stall' | 'reset';

/** What the injected resolver says of every name. Nothing is ever connected to it. */
export const PUBLIC_ADDRESS = '93.184.215.14';

/** Stands for every outside host: the injected connector leads each connection to it, without TLS. */
export class OutsideServer {
  /** By host and path, such as `issuer.test/.well-known/did.json`. Anything else is a 404. */
  readonly routes = new Map<string, Reply>();
  readonly requests: {
    route: string;
    method: string;
    body: string;
    bytes: Buffer;
    headers: http.IncomingHttpHeaders;
  }[] = [];
  readonly resolved: string[] = [];
  readonly destinations: Destination[] = [];
  readonly addresses = new Map<string, string[]>();

  readonly #server = http.createServer(async (request, response) => {
    const route = `${request.headers.host}${request.url}`;
    const bytes = Buffer.concat(await request.toArray());
    this.requests.push({ route, method: request.method!, body: bytes.toString(), bytes, headers: request.headers });
    const reply = this.routes.get(route) ?? { status: 404 };
    if (reply === 'reset') request.socket.destroy();
    if (reply === 'stall') response.write('x');
    if (typeof reply === 'string') return;
    response
      .writeHead(reply.status ?? 200, reply.headers)
      .end(
        typeof reply.body === 'string' || reply.body instanceof Uint8Array ? reply.body : JSON.stringify(reply.body),
      );
  });

  get port(): number {
    return (this.#server.address() as net.AddressInfo).port;
  }

  readonly wiring = {
    timeoutMs: 5000,
    resolve: async (hostname: string) => (
      this.resolved.push(hostname),
      this.addresses.get(hostname) ?? [PUBLIC_ADDRESS]
    ),
    connect: (destination: Destination) => (this.destinations.push(destination), net.connect(this.port, '127.0.0.1')),
  };

  async start(): Promise<this> {
    await once(this.#server.listen(0, '127.0.0.1'), 'listening');
    return this;
  }

  reset(): void {
    for (const list of [this.requests, this.resolved, this.destinations]) list.length = 0;
    this.routes.clear();
    this.addresses.clear();
  }

  outside(allowHosts: string[] = [], options: OutsideOptions = {}, now = () => new Date()) {
    return outsideOf({ now }, allowHosts, { ...this.wiring, ...options });
  }

  stop(): void {
    this.#server.close().closeAllConnections();
  }
}

/** The ways in which a host can fail to give a usable answer. */
export const NON_ANSWERS: [string, Reply][] = [
  ['garbage', { body: '<html>Welcome' }],
  ['JSON of another shape', { body: { hello: 'world' } }],
  ['an error', { status: 503 }],
  ['a dropped connection', 'reset'],
  ['nothing', 'silence'],
];

/** Only a host that stays silent gets a short deadline, so that a busy machine fails no other test. */
export const deadlineFor = (reply: Reply): OutsideOptions => (reply === 'silence' ? { timeoutMs: 400 } : {});
