import websocket from '@fastify/websocket';
import type { FastifyInstance, FastifyRequest } from 'fastify';
import { sha256 } from '@trust/sha256';
import type { Gateway } from '../gateway';
import { parameter } from '../http/parameters';
import { sentBrowserSecret, watchKeyOf } from './browser-secret';
import type { Login } from './login/login';
import type { LoginContext } from './login/login-context';
import { POLICY_VIOLATION, Watchers } from './watchers';

const LOOK_SECONDS = 0.25;
const TRY_AGAIN_LATER = 1013;

function keyOf(request: FastifyRequest, state: string, host: string): string | undefined {
  const { origin } = request.headers;
  // A browser adds the cookie by itself, so it counts only for our own pages.
  const secret = origin === undefined || origin === new URL(host).origin ? sentBrowserSecret(request, host) : undefined;
  return parameter(request.query, 'key') ?? (secret && watchKeyOf(secret, state));
}

async function watchedLogin(loginContext: LoginContext, request: FastifyRequest): Promise<Login | undefined> {
  const state = parameter(request.query, 'state') ?? '';
  const key = keyOf(request, state, loginContext.host());
  if (!key) return undefined;
  const login = (await loginContext.logins.find(state))?.login;
  return login?.watcher === sha256(key, 'base64url') ? login : undefined;
}

export async function watchRoutes(
  app: FastifyInstance,
  gateway: Gateway,
  loginContext: LoginContext,
): Promise<Watchers> {
  const watchers = new Watchers(loginContext.logins);
  gateway.every(LOOK_SECONDS, 'Watching logins', () => watchers.look());

  await app.register(async (sockets) => {
    await sockets.register(websocket, {
      options: { maxPayload: 1024 },
      // Waiting for each page to agree would hold up the shutdown. They reconnect to another replica.
      async preClose() {
        for (const socket of sockets.websocketServer.clients) socket.terminate();
        sockets.websocketServer.close();
      },
    });
    sockets.get('/ws', { ...gateway.limited, websocket: true }, (socket, request) => {
      watchedLogin(loginContext, request).then(
        (login) => (login ? watchers.add(socket, login) : socket.close(POLICY_VIOLATION, 'no_such_session')),
        () => socket.close(TRY_AGAIN_LATER),
      );
    });
  });

  // For a page behind a proxy that passes no WebSocket.
  app.get('/api/v2/loginStatus', async (request, reply) => {
    const login = await watchedLogin(loginContext, request);
    const outcome = login && (await loginContext.logins.outcomes([login])).get(login.nonce);
    reply.header('cache-control', 'no-store');
    return outcome === undefined ? { type: 'expired' } : (outcome ?? { type: 'session' });
  });
  return watchers;
}
