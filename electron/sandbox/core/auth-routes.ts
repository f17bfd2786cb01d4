import type { FastifyInstance, FastifyRequest } from 'fastify';
import { servicePath } from '@shared/network';
import { isObject } from '@trust/json';
import { TOKEN_LIFETIME_SECONDS, type AccessTokens } from '../authorisation/access-tokens';
import { keySetRoute, orOAuthError } from '../authorisation/routes';
import { insist } from '../credentials/signature';
import { originOf, reads } from '../http/parameters';
import type { GrantOf } from '../ledger/methods';
import { Problem, RpcError } from '../problem';
import type { Sandbox } from '../sandbox';
import { CORE_SCOPES, readScopes } from './scopes';
import { CoreTokenRequests } from './token-request';

const issuerOf = (sandbox: Sandbox, request: FastifyRequest): string =>
  originOf(sandbox, request) + servicePath('authorisation', 'core');

export function coreAuthRoutes(app: FastifyInstance, sandbox: Sandbox, tokens: AccessTokens): void {
  const get = reads(app, sandbox);
  const requests = new CoreTokenRequests(sandbox);

  keySetRoute(app, sandbox, tokens);
  get('/.well-known/openid-configuration', ({ request }) => {
    const issuer = issuerOf(sandbox, request);
    return {
      issuer,
      token_endpoint: `${issuer}/token`,
      dcql_query_endpoint: `${issuer}/dcql-queries`,
      jwks_uri: `${issuer}/jwks`,
      scopes_supported: ['openid', ...CORE_SCOPES.keys()],
      grant_types_supported: ['vp_token'],
    };
  });

  get('/dcql-queries', ({ query, reply }) =>
    orOAuthError(reply, () => {
      const { scopes, query: wanted } = readScopes(query.scope ?? '');
      const { id, types } = wanted;
      const algs = scopes.includes('did-registry:invite') ? ['ES256K'] : ['ES256', 'ES256K'];
      return {
        client_metadata: { vp_formats_supported: { jwt_vc_json: { alg_values: algs } } },
        dcql_query: {
          credentials: [{ id, format: 'jwt_vc_json', meta: { type_values: types.map((type) => [type]) } }],
        },
      };
    }),
  );

  app.post('/token', (request, reply) =>
    orOAuthError(reply, async () => {
      const { body } = request;
      const issuer = issuerOf(sandbox, request);
      insist(body instanceof URLSearchParams, 'Content-type must be application/x-www-form-urlencoded');
      if (body.get('grant_type') !== 'vp_token') {
        reply.code(400);
        return { error: 'unsupported_grant_type', error_description: 'grant_type must be equal to vp_token' };
      }
      const { sub, scope, jkt } = await requests.admit(body, issuer);
      const aud = `${originOf(sandbox, request)}/v1`;
      reply.header('cache-control', 'no-store');
      return {
        access_token: await tokens.issue({ iss: issuer, sub, aud, scope, ...(jkt && { cnf: { jkt } }) }),
        token_type: 'Bearer',
        expires_in: TOKEN_LIFETIME_SECONDS,
        scope: `openid ${scope}`,
      };
    }),
  );
}

/** Whether a token is good at another node is unknown, so here it is not. */
export const grantsAt =
  (sandbox: Sandbox, tokens: AccessTokens): GrantOf =>
  (request) => {
    try {
      const { iss, sub, scope, cnf } = tokens.claimsOf(request.headers.authorization);
      if (iss !== issuerOf(sandbox, request)) throw new RpcError('Invalid access token: another node issued it');
      return { sub: String(sub), scope: String(scope), jkt: isObject(cnf) ? String(cnf.jkt) : undefined };
    } catch (error) {
      throw error instanceof Problem ? new RpcError(`Missing or invalid access token: ${error.detail}`) : error;
    }
  };
