import type { FastifyInstance } from 'fastify';
import { isObject } from '@trust/json';
import type { Gateway } from '../gateway';
import { withinTime } from '../http/deadline';
import { parameter } from '../http/parameters';
import { tooSlow } from './errors';
import { answerLogin, noteDeclined, requestOf } from './login/answer-login';
import type { LoginContext } from './login/login-context';
import { required } from './token-routes';
import type { Watchers } from './watchers';

export function walletRoutes(
  app: FastifyInstance,
  { limited, config }: Gateway,
  loginContext: LoginContext,
  watchers: Watchers,
): void {
  app.get<{ Params: { state: string } }>('/api/v1/request/:state', limited, async ({ params }, reply) => {
    const request = await requestOf(loginContext, params.state);
    return reply.header('cache-control', 'no-store').type('application/oauth-authz-req+jwt').send(request);
  });

  app.route({
    ...limited,
    method: ['GET', 'POST'],
    url: '/api/v1/authentication_response',
    exposeHeadRoute: false,
    async handler({ method, query, body }, reply) {
      const fields = method === 'GET' ? query : body;
      const state = parameter(fields, 'state') ?? required(query, 'state', 'no_state_provided');
      reply.header('cache-control', 'no-store');
      try {
        if (parameter(fields, 'error') !== undefined) return await noteDeclined(loginContext, state).then(() => ({}));
        // A wallet that posts JSON sends a DCQL answer as an object.
        const token =
          isObject(fields) && isObject(fields.vp_token)
            ? JSON.stringify(fields.vp_token)
            : required(fields, 'vp_token', 'no_token_provided', Infinity);
        const next = await withinTime(answerLogin(loginContext, state, token), config.server.writeTimeout, tooSlow);
        if (next?.by === 'redirect') reply.code(302).header('location', next.redirectUrl);
        return next ? { redirect_uri: next.redirectUrl } : {};
      } finally {
        void watchers.look();
      }
    },
  });
}
