import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import { JWT_ASSERTION } from '@app/gateway/issuance/kinds';
import type { Gateway } from '../gateway';
import { withinTime } from '../http/deadline';
import { parameter } from '../http/parameters';
import { tooSlow } from './errors';
import { authenticateClient } from './login/client-messages';
import { issuerOf, serviceUrl } from './login/clients';
import {
  ACCESS_TOKEN_TYPE,
  exchangePresentation,
  redeemCode,
  refreshTokens,
  type Caller,
  type Tokens,
} from './login/grants';
import type { LoginContext } from './login/login-context';
import { Refusal, type RefusalCode } from './login/refusal';

export const TOKEN_EXCHANGE = 'urn:ietf:params:oauth:grant-type:token-exchange';
const PRESENTATION_TYPE = 'urn:eu:oidf:vp_token';
const MAX_ASSERTION_LENGTH = 64 * 1024;

type TokenRequest = FastifyRequest<{ Params: { id?: string } }>;

export function required(source: unknown, name: string, refusal: RefusalCode, maxLength?: number): string {
  const value = parameter(source, name, maxLength);
  if (value === undefined) throw new Refusal(refusal, `Give ${name}.`);
  return value;
}

function serviceNames({ params, headers, body }: TokenRequest): string[] {
  return [params.id, parameter(headers, 'client_id'), parameter(body, 'client_id')].filter(
    (name) => name !== undefined,
  );
}

async function callerOf(loginContext: LoginContext, request: TokenRequest): Promise<Caller> {
  const names = serviceNames(request);
  const assertion = parameter(request.body, 'client_assertion', MAX_ASSERTION_LENGTH);
  const type = parameter(request.body, 'client_assertion_type');
  if (assertion === undefined && type === undefined) return { names };
  if (assertion === undefined || type !== JWT_ASSERTION) {
    throw new Refusal(
      'unsupported_assertion_type',
      `Give client_assertion, with client_assertion_type=${JWT_ASSERTION}.`,
    );
  }
  return { names, proven: await authenticateClient(loginContext, assertion, parameter(request.body, 'client_id')) };
}

async function byCode(loginContext: LoginContext, request: TokenRequest): Promise<Tokens> {
  const code = required(request.body, 'code', 'no_code_provided');
  const redirectUri = parameter(request.body, 'redirect_uri');
  const caller = await callerOf(loginContext, request);
  if (redirectUri === undefined && !caller.proven) {
    throw new Refusal('invalid_token_request', 'Give redirect_uri, or a client assertion.');
  }
  return redeemCode(loginContext, caller, {
    code,
    redirectUri,
    codeVerifier: parameter(request.body, 'code_verifier'),
  });
}

function byPresentation(loginContext: LoginContext, request: TokenRequest): Promise<Tokens> {
  return exchangePresentation(loginContext, 'vp_token', {
    token: required(request.body, 'vp_token', 'no_token_provided', Infinity),
    serviceId: serviceNames(request)[0],
    scope: parameter(request.body, 'scope'),
  });
}

function byExchange(loginContext: LoginContext, { params, body }: TokenRequest): Promise<Tokens> {
  const token = required(body, 'subject_token', 'no_token_provided', Infinity);
  if (parameter(body, 'subject_token_type') !== PRESENTATION_TYPE) {
    throw new Refusal('invalid_subject_token_type', `subject_token_type must be ${PRESENTATION_TYPE}.`);
  }
  if ((parameter(body, 'requested_token_type') ?? ACCESS_TOKEN_TYPE) !== ACCESS_TOKEN_TYPE) {
    throw new Refusal('invalid_requested_token_type', `requested_token_type may only be ${ACCESS_TOKEN_TYPE}.`);
  }
  const serviceId = params.id ?? required(body, 'resource', 'no_resource_provided');
  return exchangePresentation(loginContext, 'token-exchange', { token, serviceId, scope: parameter(body, 'scope') });
}

async function byRefresh(loginContext: LoginContext, request: TokenRequest): Promise<Tokens> {
  const token = required(request.body, 'refresh_token', 'no_refresh_token_provided');
  return refreshTokens(loginContext, await callerOf(loginContext, request), token);
}

const GRANTS = new Map([
  ['authorization_code', byCode],
  ['vp_token', byPresentation],
  [TOKEN_EXCHANGE, byExchange],
  ['refresh_token', byRefresh],
]);

export function tokenRoutes(app: FastifyInstance, { config }: Gateway, loginContext: LoginContext): void {
  const max = config.server.tokenRateLimit;
  const options = { config: { rateLimit: max > 0 && { max } } };

  function grantTokens(request: TokenRequest, reply: FastifyReply): Promise<Tokens> {
    const grant = GRANTS.get(required(request.body, 'grant_type', 'no_grant_type_provided'));
    if (!grant) throw new Refusal('unsupported_grant_type', `grant_type may be ${[...GRANTS.keys()].join(', ')}.`);
    reply.header('cache-control', 'no-store');
    // Giving up on a code or a refresh token would spend it for nothing.
    const spendsNothing = grant === byPresentation || grant === byExchange;
    return spendsNothing
      ? withinTime(grant(loginContext, request), config.server.writeTimeout, tooSlow)
      : grant(loginContext, request);
  }

  app.post('/token', options, grantTokens);
  app.post('/services/:id/token', options, grantTokens);
}

export function discoveryRoutes(app: FastifyInstance, loginContext: LoginContext): void {
  const { authorizationEndpoint, keyAlgorithm, refreshToken } = loginContext.settings;

  app.get('/.well-known/jwks', async () => ({ keys: await (await loginContext.tokenKey()).published() }));

  // An application may start before its service has been registered, so an unknown id is answered too.
  app.get<{ Params: { id: string } }>('/services/:id/.well-known/openid-configuration', async ({ params: { id } }) => {
    const service = await loginContext.services.find(id);
    const host = loginContext.host();
    const path = service?.authorizationPath ?? authorizationEndpoint ?? '/api/v1/authorization';
    return {
      issuer: issuerOf(host, service ?? { id }),
      authorization_endpoint: /^https?:\/\//.test(path) ? path : `${host}/${path.replace(/^\//, '')}`,
      token_endpoint: `${serviceUrl(host, id)}/token`,
      jwks_uri: `${host}/.well-known/jwks`,
      scopes_supported: Object.keys(service?.oidcScopes ?? {}),
      response_types_supported: ['code'],
      // FIWARE's spelling and value, beside the standard's.
      response_mode_supported: ['direct_post'],
      response_modes_supported: ['query'],
      subject_types_supported: ['public'],
      grant_types_supported: [...GRANTS.keys()].filter((grant) => grant !== 'refresh_token' || refreshToken.enabled),
      id_token_signing_alg_values_supported: [keyAlgorithm],
      code_challenge_methods_supported: ['S256'],
      token_endpoint_auth_methods_supported: service?.clientDids?.length
        ? ['private_key_jwt']
        : ['none', 'private_key_jwt'],
    };
  });
}
