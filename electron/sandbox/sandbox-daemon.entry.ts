import { once } from 'node:events';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { hasCode, messageOf, TrustdeskError, orNothing } from '@shared/errors/index';
import { HOST, InstanceFolder } from './process/instance';
import { Lifetime } from './process/lifetime';
import {
  CONTROL_PATH,
  EXIT_PORT_IN_USE,
  FOREGROUND_HEADER,
  INSTANCE_HEADER,
  LEASE_PATH,
  OTHER_LEASES_HEADER,
  PID_HEADER,
} from './process/protocol';
import type { Service } from './service';

const DEFAULT_IDLE_SECONDS = 600;
const KEEP_ALIVE_MS = 65_000;

const folder = new InstanceFolder(process.argv[2] ?? '');
const instance = folder.read();
if (!instance) process.exit(1);
const greeting = { [INSTANCE_HEADER]: instance.id, [PID_HEADER]: process.pid };

let service: Service | undefined;

function exit(): never {
  service?.close();
  process.exit(0);
}

function ownsItsFolder(): boolean {
  const current = orNothing(() => folder.read());
  return current !== undefined && current.id === instance?.id && current.port === instance.port;
}

const idleSeconds = Number(process.env.TRUSTDESK_SANDBOX_IDLE_SECONDS) || DEFAULT_IDLE_SECONDS;
const lifetime = new Lifetime(idleSeconds * 1000, ownsItsFolder, exit);
const server = createServer({ keepAliveTimeout: KEEP_ALIVE_MS });

// The port is bound before anything heavy loads, so a daemon that lost the race costs little and touches no file.
const opening = new Promise<void>((resolve) => server.listen({ port: instance.port, host: HOST }, resolve))
  .then(() => import('./service'))
  .then(async ({ openService }) => (service = await openService(folder, instance, { openPort, exit })))
  .finally(() => lifetime.touch());
opening.catch((error: unknown) => {
  console.error(error);
  // Long enough for the command that started us to hear why.
  setTimeout(() => process.exit(1), 1000);
});

function explainStartFailure(cause: unknown): TrustdeskError {
  if (hasCode(cause, 'DATABASE_CORRUPT')) return new TrustdeskError('SANDBOX_DAMAGED', messageOf(cause));
  return cause instanceof TrustdeskError ? cause : new TrustdeskError('SANDBOX_FAILED', messageOf(cause));
}

function answer(ready: Service, request: IncomingMessage, response: ServerResponse): void {
  // How a workspace that joined by URL learns that its keys here are worthless.
  if (request.url === CONTROL_PATH) return void response.writeHead(204, greeting).end();
  if (request.url !== LEASE_PATH) {
    lifetime.touch();
    return ready.handle(request, response);
  }
  if (request.socket.destroyed) return;
  response.writeHead(200, { ...greeting, [OTHER_LEASES_HEADER]: lifetime.leases }).flushHeaders();
  lifetime.hold(response, FOREGROUND_HEADER in request.headers);
}

function onRequest(request: IncomingMessage, response: ServerResponse): void {
  if (service) return answer(service, request, response);
  opening.then(
    (ready) => answer(ready, request, response),
    (cause: unknown) => {
      const error = explainStartFailure(cause);
      response.writeHead(503, greeting).end(JSON.stringify(error));
    },
  );
}

async function openPort(): Promise<number> {
  const further = createServer({ keepAliveTimeout: KEEP_ALIVE_MS }, onRequest).listen({ port: 0, host: HOST });
  await once(further, 'listening');
  return (further.address() as AddressInfo).port;
}

server.on('request', onRequest);
server.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EADDRINUSE') console.error(error);
  process.exit(error.code === 'EADDRINUSE' ? EXIT_PORT_IN_USE : 1);
});
for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, exit);
