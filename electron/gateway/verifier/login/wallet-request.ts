import type { RequestMode } from '@app/gateway/config/schema';
import { queriesOf } from '@app/gateway/queries/scope-queries';
import { pathSegment, withQuery } from '@app/gateway/urls';
import type { Scope } from '@shared/gateway/service';
import { signJws } from '@trust/jws/sign';
import { secondsOf } from '@trust/time';
import type { Login } from './login';
import type { LoginContext } from './login-context';

const WALLET_SCHEME = 'openid4vp://';

/** OpenID4VP 1.0, 5.8: the audience of a request to a wallet that is not known beforehand. */
const ANY_WALLET = 'https://self-issued.me/v2';

const asText = (value: unknown) => (value === undefined || typeof value === 'string' ? value : JSON.stringify(value));

export async function createWalletRequest(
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
