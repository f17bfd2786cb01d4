import { randomBytes } from 'node:crypto';
import { open } from 'node:fs/promises';
import type { IncomingMessage } from 'node:http';
import websocket from '@fastify/websocket';
import Fastify, { type FastifyInstance } from 'fastify';
import type { WebSocket } from 'ws';
import { z } from 'zod';
import { loadRendererFiles } from '@app/admin/console/renderer-files';
import { replyOf } from '@app/admin/console/reply';
import { writeUserFile } from '@app/workspace/files/user-files';
import { sameSecret } from '@app/workspace/same-secret';
import { FileHandle } from '@shared/api/operation';
import type { Reply } from '@shared/bridge';
import { systemCodeOf, TrustdeskError } from '@shared/errors/index';
import { FILES_PATH, SOCKET_PATH, SOCKET_PROTOCOL, type ToPage } from '@shared/loopback';
import { parseInput } from '@shared/parse';
import { parseJson } from '@trust/json';
import type { ConsoleSession } from '@wiring/console-session';

/** Host keeps out a name that was pointed at 127.0.0.1; Origin keeps out every other page in the browser. */
function isFromOwnPage({ headers: { host, origin }, socket }: IncomingMessage): boolean {
  const ownHosts = [`127.0.0.1:${socket.localPort}`, `localhost:${socket.localPort}`];
  return ownHosts.includes(host ?? '') && (origin === undefined || origin === `http://${host}`);
}

/** The token keeps out the other programs and accounts on this computer. */
function hasToken({ headers }: IncomingMessage, token: string): boolean {
  const [protocol, fromSocket] = headers['sec-websocket-protocol']?.split(/, */) ?? [];
  const given = protocol === SOCKET_PROTOCOL ? fromSocket : headers.authorization?.replace(/^Bearer /, '');
  return sameSecret(given ?? '', token);
}

const Message = z.looseObject({ type: z.enum(['call', 'cancel']), id: z.string() });
const POLICY_VIOLATION = 1008;

/** A call goes on when its page closes: an approved job should not stop halfway because of a reload. */
function serveBridge(socket: WebSocket, session: ConsoleSession): void {
  const send = (message: ToPage): void => socket.send(JSON.stringify(message), () => undefined);
  socket.once(
    'close',
    session.subscribe((event) => send({ type: 'event', event })),
  );
  socket.on('message', (data) => {
    const message = Message.safeParse(parseJson(data.toString())).data;
    if (!message) return socket.close(POLICY_VIOLATION);
    if (message.type === 'cancel') return session.cancel(message.id);
    void session
      .call(message, (id, progress) => send({ type: 'progress', id, progress }))
      .then((reply) => send({ type: 'reply', id: message.id, reply }));
  });
}

/** A page cannot name a path, so it uploads what the user chose and downloads what is to be saved. */
function fileRoutes(server: FastifyInstance, session: ConsoleSession): void {
  server.addContentTypeParser('application/octet-stream', (_request, _body, done) => done(null));

  server.post(FILES_PATH, (request) =>
    replyOf(async () => {
      const { name } = parseInput(FileHandle.pick({ name: true }), request.query, 'The upload');
      const { handle, path } = (await session.files()).reserve(name);
      await writeUserFile(path, request.raw, { secret: true, durable: false });
      return handle;
    }),
  );

  server.get<{ Params: { id: string } }>(`${FILES_PATH}/:id`, async (request, response) => {
    const reply = await replyOf(async () => {
      const file = await open((await session.files()).pathOf({ id: request.params.id, name: 'The file' }));
      void response.type('application/octet-stream').header('cache-control', 'no-store').send(file.createReadStream());
    });
    return reply.ok ? response : response.code(404).send(reply);
  });
}

const MAX_MESSAGE_BYTES = 64 * 1024 * 1024;

function refusal(message: string): Reply {
  return { ok: false, error: new TrustdeskError('CONSOLE_DISCONNECTED', message).toJSON() };
}

async function listen(server: FastifyInstance, port: number): Promise<string> {
  try {
    return await server.listen({ host: '127.0.0.1', port });
  } catch (cause) {
    if (!['EADDRINUSE', 'EACCES'].includes(systemCodeOf(cause))) throw cause;
    throw new TrustdeskError('INVALID_INPUT', `Port ${port} is in use or reserved.`, {
      cause,
      remedy: 'Choose another with --port, or leave it out to get a free one.',
    });
  }
}

/** Serves the renderer and the Api to a browser on this computer. The URL carries the token. */
export async function serveConsole(session: ConsoleSession, port: number) {
  const token = randomBytes(32).toString('base64url');
  const server = Fastify({ forceCloseConnections: true });
  await server.register(websocket, { options: { maxPayload: MAX_MESSAGE_BYTES } });

  server.addHook('onRequest', async (request, response) => {
    if (!isFromOwnPage(request.raw)) return response.code(403).send(refusal('Only the console itself may ask.'));
  });
  for (const [path, { content, headers }] of loadRendererFiles()) {
    server.get(path, (_request, response) => response.headers(headers).send(content));
  }
  await server.register(async (guarded) => {
    guarded.addHook('onRequest', async (request, response) => {
      if (!hasToken(request.raw, token)) return response.code(401).send(refusal('This page is from an earlier start.'));
    });
    guarded.get(SOCKET_PATH, { websocket: true }, (socket) => serveBridge(socket, session));
    fileRoutes(guarded, session);
  });

  return { url: `${await listen(server, port)}/?token=${token}`, close: () => server.close() };
}
