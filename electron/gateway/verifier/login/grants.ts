import { randomUUID } from 'node:crypto';
import type { Service } from '@shared/gateway/service';
import { signJws } from '@trust/jws/sign';
import { sha256 } from '@trust/sha256';
import { secondsOf } from '@trust/time';
import { addressesOf, issuerOf, requireService, scopeNamesOf } from './clients';
import { admit, readmit, type Admission } from './judge';
import type { Login } from './login';
import type { LoginContext } from './login-context';
import { Refusal } from './refusal';

export const ACCESS_TOKEN_TYPE = 'urn:ietf:params:oauth:token-type:access_token';
const CODE_BYTES = 16;

export interface Tokens {
  token_type: 'Bearer';
  expires_in: number;
  access_token: string;
  id_token: string;
  scope?: string;
  issued_token_type?: string;
  refresh_token?: string;
  refresh_token_expires_in?: number;
}

/** Who is asking for a token. */
export interface Caller {
  /** Each service id that the request gives: in its path, a header or its form. */
  names: string[];
  /** The service that signed a client assertion. */
  proven?: Service;
}

/** What a code or a refresh token stands for. It is stored encrypted with that secret. */
interface StoredGrant extends Admission {
  service: string;
  scopes: string[];
  nonce?: string;
  /** It came from a login, so the application must prove itself if it has keys. */
  fromLogin?: boolean;
}

type CodeGrant = StoredGrant & Pick<Login, 'redirectUri' | 'codeChallenge'>;

async function issueTokens(loginContext: LoginContext, service: Service, grant: StoredGrant): Promise<Tokens> {
  const { jwtExpiration, refreshToken } = loginContext.settings;
  const iat = secondsOf(loginContext.context.now());
  const token = await signJws((await loginContext.tokenKey()).signer, {
    ...grant.claims,
    iss: issuerOf(loginContext.host(), service),
    sub: grant.holder,
    aud: [service.id],
    iat,
    exp: iat + jwtExpiration * 60,
    jti: randomUUID(),
    nonce: grant.nonce,
  });
  const tokens: Tokens = { token_type: 'Bearer', expires_in: jwtExpiration * 60, access_token: token, id_token: token };
  if (refreshToken.enabled) {
    tokens.refresh_token_expires_in = refreshToken.expiration * 60;
    tokens.refresh_token = await loginContext.singleUse.issue('refresh', grant, tokens.refresh_token_expires_in);
  }
  return tokens;
}

export function issueCode(loginContext: LoginContext, login: Login, admission: Admission): Promise<string> {
  const { service, scopes, tokenNonce: nonce, redirectUri, codeChallenge } = login;
  const grant: CodeGrant = { ...admission, service, scopes, nonce, redirectUri, codeChallenge, fromLogin: true };
  return loginContext.singleUse.issue('code', grant, loginContext.settings.sessionExpiry, CODE_BYTES);
}

async function serviceOf(loginContext: LoginContext, grant: StoredGrant, { names, proven }: Caller): Promise<Service> {
  if ([...names, proven?.id ?? grant.service].some((name) => name !== grant.service)) {
    throw new Refusal('client_does_not_match', 'This was issued to another service.');
  }
  const service = await requireService(loginContext, grant.service);
  if (grant.fromLogin && service.clientDids?.length && !proven) {
    throw new Refusal('invalid_client_assertion', 'This service must send a client assertion.');
  }
  return service;
}

export async function redeemCode(
  loginContext: LoginContext,
  caller: Caller,
  given: { code: string; redirectUri?: string; codeVerifier?: string },
): Promise<Tokens> {
  const taken = await loginContext.singleUse.take<CodeGrant>('code', given.code);
  if (!taken) throw new Refusal('no_such_code', 'The code has expired, was used already, or was never issued.');
  const { redirectUri, codeChallenge, ...grant } = taken;
  const service = await serviceOf(loginContext, grant, caller);
  if ((given.redirectUri !== undefined || !caller.proven) && given.redirectUri !== redirectUri) {
    throw new Refusal('redirect_uri_does_not_match', 'redirect_uri is not the one that the login began with.');
  }
  // A verifier without a challenge is refused too: someone may have stripped the challenge (RFC 9700, 4.8).
  if ((given.codeVerifier && sha256(given.codeVerifier, 'base64url')) !== codeChallenge) {
    throw new Refusal('invalid_code_verifier', "code_verifier does not fit the login's code_challenge.");
  }
  return issueTokens(loginContext, service, grant);
}

/** The `vp_token` grant and the token exchange. */
export async function exchangePresentation(
  loginContext: LoginContext,
  flow: 'vp_token' | 'token-exchange',
  { token, serviceId, scope }: { token: string; serviceId?: string; scope?: string },
): Promise<Tokens> {
  const service = await requireService(loginContext, serviceId);
  const scopes = scopeNamesOf(service, scope);
  const { did, clientIdentification } = loginContext.settings;
  const audiences = [...addressesOf(loginContext.host(), service), service.id, loginContext.identity.id];
  for (const name of [did, clientIdentification.id]) if (name) audiences.push(name);
  const admission = await admit(loginContext, { token, service, scopes, flow, audiences });
  const grant = { ...admission, service: service.id, scopes, nonce: randomUUID() };
  const tokens = await issueTokens(loginContext, service, grant);
  return { ...tokens, scope: scopes.join(','), issued_token_type: ACCESS_TOKEN_TYPE };
}

/** The credentials are judged again first. If that cannot be done just now, the refresh token is not spent. */
export async function refreshTokens(loginContext: LoginContext, caller: Caller, refreshToken: string): Promise<Tokens> {
  const unknown = () =>
    new Refusal('invalid_refresh_token', 'The refresh token has expired, was used already, or was never issued.');
  const grant =
    loginContext.settings.refreshToken.enabled &&
    (await loginContext.singleUse.peek<StoredGrant>('refresh', refreshToken));
  if (!grant) throw unknown();
  const service = await serviceOf(loginContext, grant, caller);
  const admission = await readmit(loginContext, service, grant.scopes, grant).catch(async (error: unknown) => {
    if (!(error instanceof Refusal) || error.error === 'temporarily_unavailable') throw error;
    await loginContext.singleUse.take('refresh', refreshToken);
    throw new Refusal('invalid_refresh_token', error.message);
  });
  if (!(await loginContext.singleUse.take('refresh', refreshToken))) throw unknown();
  return issueTokens(loginContext, service, { ...grant, ...admission });
}
