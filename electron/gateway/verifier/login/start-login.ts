import { randomBytes } from 'node:crypto';
import { REQUEST_MODES, type RequestMode } from '@app/gateway/config/schema';
import { queriesOf } from '@app/gateway/queries/scope-queries';
import { pathSegment, withQuery } from '@app/gateway/urls';
import type { Scope, Service } from '@shared/gateway/service';
import { signJws } from '@trust/jws/sign';
import { sha256 } from '@trust/sha256';
import { secondsOf } from '@trust/time';
import { requireService, scopeNamesOf, scopesOf } from './clients';
import { LOGIN_NONCE_PREFIX, type BrowserFlow, type Login } from './login';
import type { LoginContext } from './login-context';
import { Refusal } from './refusal';

const WALLET_SCHEME = 'openid4vp://';

/** OpenID4VP 1.0, 5.8: the audience of a request to a wallet that is not known beforehand. */
const ANY_WALLET = 'https://self-issued.me/v2';

const asText = (value: unknown) => (value === undefined || typeof value === 'string' ? value : JSON.stringify(value));

async function createWalletRequest(
  { host, identity, context }: LoginContext,
  { state, nonce, expiresAt }: Pick<Login, 'state' | 'nonce' | 'expiresAt'>,
  scope: Scope,
  mode: RequestMode,
  base = WALLET_SCHEME,
): Promise<Pick<Login, 'walletUrl' | 'request' | 'audience'>> {
  const responseUri = `${host()}/api/v1/authentication_response`;
  // A DID or a certificate identifies only whoever signs, so wallets refuse them in a request that is not signed.
  const audience = mode === 'urlEncoded' && identity.id.includes(':') ? `redirect_uri:${responseUri}` : identity.id;
  const parameters = {
    response_type: 'vp_token',
    response_mode: 'direct_post',
    client_id: audience,
    response_uri: responseUri,
    state,
    nonce,
    ...queriesOf(scope).parameters,
  };
  if (mode === 'urlEncoded') {
    const query = Object.fromEntries(Object.entries(parameters).map(([name, value]) => [name, asText(value)]));
    return { audience, walletUrl: withQuery(base, query) };
  }

  const request = await signJws(
    identity.signer,
    { iss: audience, aud: ANY_WALLET, iat: secondsOf(context.now()), exp: Math.ceil(expiresAt / 1000), ...parameters },
    { typ: 'oauth-authz-req+jwt', x5c: identity.x5c },
  );
  if (mode === 'byValue') return { audience, walletUrl: withQuery(base, { client_id: audience, request }) };
  const reference = { request_uri: `${host()}/api/v1/request/${pathSegment(state)}`, request_uri_method: 'get' };
  return { audience, request, walletUrl: withQuery(base, { client_id: audience, ...reference }) };
}

/** What an application asks for. Nothing in it has been checked. */
export interface LoginRequest {
  state?: string;
  clientId?: string;
  scope?: string;
  nonce?: string;
  requestMode?: string;
  redirectUri?: string;
  /** The client signed the redirect, which is as good as registering it. */
  redirectIsSigned?: boolean;
  /** A path on the gateway's own host. It stands for both the wallet and the redirect. */
  redirectPath?: string;
  codeChallenge?: string;
  codeChallengeMethod?: string;
}

function modeOf({ settings: { supportedModes } }: LoginContext, requested: string | undefined): RequestMode {
  const mode = REQUEST_MODES.findLast((known) => supportedModes.includes(known) && known === (requested ?? known));
  if (mode) return mode;
  throw new Refusal('unsupported_request_mode', `request_mode may be ${supportedModes.join(', ')}.`);
}

function redirectOf(loginContext: LoginContext, service: Service, flow: BrowserFlow, request: LoginRequest): string {
  const { redirectUri, redirectPath = '', redirectIsSigned } = request;
  if (redirectUri !== undefined) {
    if (service.redirectUris?.includes(redirectUri)) return redirectUri;
    if (redirectIsSigned && /^https?:\/\/[!"$-~]+$/.test(redirectUri) && URL.canParse(redirectUri)) return redirectUri;
    throw new Refusal('redirect_uri_not_registered', "This address is not among the service's redirectUris.");
  }
  if (flow === 'callback') throw new Refusal('NoCallbackProvided', 'Give client_callback.');
  if (flow === 'cross-device') throw new Refusal('no_redirect_uri_provided', 'Give redirect_uri or request_uri.');
  if (/^(\/[\w.~%/-]*)?$/.test(redirectPath)) return loginContext.host() + redirectPath;
  throw new Refusal('invalid_redirect_path', 'redirect_path must be a plain path that begins with a slash.');
}

function checkChallenge({ requirePkce }: Service, { codeChallenge, codeChallengeMethod }: LoginRequest): void {
  if (codeChallenge === undefined && codeChallengeMethod === undefined && !requirePkce) return;
  if (codeChallengeMethod === 'S256' && /^[\w-]{43}$/.test(codeChallenge ?? '')) return;
  throw new Refusal('invalid_code_challenge', 'Give a code_challenge, with code_challenge_method=S256.');
}

export async function checkLoginRequest(loginContext: LoginContext, flow: BrowserFlow, request: LoginRequest) {
  const { state } = request;
  if (state === undefined) throw new Refusal('no_state_provided', 'Give a state that is new for each login.');
  // These would not survive as a segment of the request's URL.
  if (/^\.\.?$/.test(state)) throw new Refusal('no_state_provided', 'Give a random state.');
  const service = await requireService(loginContext, request.clientId);
  const redirectUri = redirectOf(loginContext, service, flow, request);
  const scopes = scopeNamesOf(service, request.scope);
  if (scopes.length > 1) throw new Refusal('requested_scope_does_not_exist', 'A login takes one scope.');
  checkChallenge(service, request);
  return { state, service, scopes, redirectUri, mode: modeOf(loginContext, request.requestMode) };
}

/** `watchKey` is the secret of the browser that will wait for the outcome. With it, a reloaded page finds its login. */
export async function startLogin(
  loginContext: LoginContext,
  flow: BrowserFlow,
  request: LoginRequest,
  watchKey?: string,
): Promise<Login> {
  const { state, service, scopes, mode, redirectUri } = await checkLoginRequest(loginContext, flow, request);
  const nonce = LOGIN_NONCE_PREFIX + randomBytes(16).toString('base64url');
  const expiresAt = loginContext.context.now().getTime() + loginContext.settings.sessionExpiry * 1000;
  const [scope] = scopesOf(service, scopes);
  if (!scope) throw new Refusal('no_scope_provided', 'Give a scope.');
  const base = request.redirectPath === undefined ? undefined : redirectUri;
  const login: Login = {
    state,
    nonce,
    // An OpenID Connect client that sent no nonce refuses a token that has one.
    tokenNonce: request.nonce ?? (flow === 'callback' || request.redirectUri === undefined ? nonce : undefined),
    flow,
    service: service.id,
    scopes,
    redirectUri,
    codeChallenge: request.codeChallenge,
    watcher: watchKey && sha256(watchKey, 'base64url'),
    expiresAt,
    ...(await createWalletRequest(loginContext, { state, nonce, expiresAt }, scope, mode, base)),
  };
  if (await loginContext.logins.add(login, expiresAt)) return login;

  const earlier = (await loginContext.logins.find(state))?.login;
  const asked = ({ flow, service, scopes, redirectUri, codeChallenge, watcher }: Login) =>
    JSON.stringify([flow, service, scopes, redirectUri, codeChallenge, watcher]);
  if (watchKey && earlier && asked(earlier) === asked(login)) return earlier;
  throw new Refusal('state_in_use', 'Another login is using this state. Start again with a new one.');
}
