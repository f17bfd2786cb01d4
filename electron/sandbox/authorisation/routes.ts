import type { FastifyInstance, FastifyReply } from 'fastify';
import { insist, Rejection } from '../credentials/signature';
import { reads } from '../http/parameters';
import { badParameters } from '../problem';
import type { Sandbox } from '../sandbox';
import { TOKEN_LIFETIME_SECONDS, type AccessTokens } from './access-tokens';
import { definitionOf, scopeFault, scopeRules } from './scopes';
import { TokenRequests } from './token-request';

const KEY_SET = 'application/jwk-set+json';

function discoveryOf(sandbox: Sandbox) {
  const issuer = sandbox.urlOf('authorisation');
  const formats = ['jwt_vp', 'jwt_vp_json', 'jwt_vc', 'jwt_vc_json'];
  return {
    issuer,
    authorization_endpoint: `${issuer}/authorize`,
    token_endpoint: `${issuer}/token`,
    presentation_definition_endpoint: `${issuer}/presentation-definitions`,
    jwks_uri: `${issuer}/jwks`,
    scopes_supported: ['openid', ...[...scopeRules(sandbox).values()].map(({ name }) => name)],
    response_types_supported: ['token'],
    subject_types_supported: ['public'],
    id_token_signing_alg_values_supported: ['none'],
    subject_syntax_types_supported: ['did:ebsi', 'did:key'],
    token_endpoint_auth_methods_supported: ['private_key_jwt'],
    vp_formats_supported: Object.fromEntries(formats.map((format) => [format, { alg_values_supported: ['ES256'] }])),
    grant_types_supported: ['vp_token'],
    subject_trust_frameworks_supported: ['ebsi'],
    id_token_types_supported: ['subject_signed_id_token'],
  };
}

export async function orOAuthError(reply: FastifyReply, answer: () => object | Promise<object>): Promise<object> {
  try {
    return await answer();
  } catch (error) {
    if (!(error instanceof Rejection)) throw error;
    reply.code(400);
    return { error: error.oauthError, error_description: error.message };
  }
}

export function keySetRoute(app: FastifyInstance, sandbox: Sandbox, { key }: AccessTokens): void {
  const text = JSON.stringify({ keys: [{ ...key.publicJwk, alg: key.alg, kid: key.thumbprint }] });
  reads(app, sandbox)('/jwks', ({ reply }) => reply.type(KEY_SET).send(text), [KEY_SET, 'application/json']);
}

export function authorisationRoutes(app: FastifyInstance, sandbox: Sandbox, tokens: AccessTokens): void {
  const get = reads(app, sandbox);
  const requests = new TokenRequests(sandbox);
  const iss = sandbox.urlOf('authorisation');

  get('/.well-known/openid-configuration', () => discoveryOf(sandbox));
  keySetRoute(app, sandbox, tokens);

  get('/presentation-definitions', ({ query }) => {
    const rule = scopeRules(sandbox).get(query.scope ?? '');
    if (!rule) throw badParameters(scopeFault(sandbox));
    return definitionOf(rule, sandbox);
  });

  app.post('/token', ({ body }, reply) =>
    orOAuthError(reply, async () => {
      insist(body instanceof URLSearchParams, 'Content-type must be application/x-www-form-urlencoded');
      const { did, scope, nonce } = await requests.admit(body);
      reply.headers({ 'cache-control': 'no-store', pragma: 'no-cache' });
      return {
        access_token: await tokens.issue({ iss, sub: did, aud: iss, scp: scope }),
        token_type: 'Bearer',
        expires_in: TOKEN_LIFETIME_SECONDS,
        scope,
        id_token: await tokens.issue({ iss, sub: did, aud: did, nonce }),
      };
    }),
  );
}
