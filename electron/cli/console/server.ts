import { randomBytes } from 'node:crypto';
import websocket from '@fastify/websocket';
import Fastify, { type FastifyInstance } from 'fastify';
import { loadRendererFiles, type RendererFile } from '@app/admin/console/renderer-files';
import type { Reply } from '@shared/bridge';
import { systemCodeOf, TrustdeskError } from '@shared/errors/index';
import { SOCKET_PATH } from '@shared/loopback';
import type { ConsoleSession } from '@wiring/console-session';
import { hasToken, isFromOwnPage } from './admission';
import { serveBridge } from './bridge-socket';
import { fileRoutes } from './file-routes';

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
export async function serveConsole(
  session: ConsoleSession,
  port: number,
  files: Map<string, RendererFile> = loadRendererFiles(),
): Promise<{ url: string; close(): Promise<void> }> {
  const token = randomBytes(32).toString('base64url');
  const server = Fastify({ forceCloseConnections: true });
  await server.register(websocket, { options: { maxPayload: MAX_MESSAGE_BYTES } });

  server.addHook('onRequest', async (request, response) => {
    if (!isFromOwnPage(request.raw)) return response.code(403).send(refusal('Only the console itself may ask.'));
  });
  for (const [path, { content, headers }] of files) {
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
