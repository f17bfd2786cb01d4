import type { FastifyInstance } from 'fastify';
import { answerLogin, noteDeclined, requestOf } from '@app/gateway/login/answer-login';
import type { LoginDesk } from '@app/gateway/login/login-desk';
import { isObject } from '@trust/json';
import type { Gateway } from '../gateway';
import { withinTime } from '../http/deadline';
import { parameter } from '../http/parameters';
import { tooSlow } from './errors';
import { required } from './token-routes';
import type { Watchers } from './watchers';

export function walletRoutes(
  app: FastifyInstance,
  { limited, config }: Gateway,
  desk: LoginDesk,
  watchers: Watchers,
): void {
  app.get<{ Params: { state: string } }>('/api/v1/request/:state', limited, async ({ params }, reply) => {
    const request = await requestOf(desk, params.state);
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
        if (parameter(fields, 'error') !== undefined) return await noteDeclined(desk, state).then(() => ({}));
        // A wallet that posts JSON sends a DCQL answer as an object.
        const token =
          isObject(fields) && isObject(fields.vp_token)
            ? JSON.stringify(fields.vp_token)
            : required(fields, 'vp_token', 'no_token_provided', Infinity);
        const next = await withinTime(answerLogin(desk, state, token), config.server.writeTimeout, tooSlow);
        if (next?.by === 'redirect') reply.code(302).header('location', next.redirectUrl);
        return next ? { redirect_uri: next.redirectUrl } : {};
      } finally {
        void watchers.look();
      }
    },
  });
}
