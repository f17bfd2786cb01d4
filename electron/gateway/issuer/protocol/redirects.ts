import { liesUnder } from '@app/gateway/issuance/reach';
import type { Client, CodeSession } from '@app/gateway/issuance/sessions';
import { withQuery } from '@app/gateway/urls';
import { isLoopback } from '@shared/network';
import type { Issuer } from './issuer';

/** The schemes of wallets, and those named after a domain as RFC 8252 asks of native apps. */
const APP_SCHEME = /^((openid|eudi|haip)[a-z\d-]*|[a-z][a-z\d-]*(\.[a-z\d-]+)+):$/;

/**
 * Clients are not registered, so a browser is sent on only to an app, to this machine, to where the operator allows,
 * under the address of a client that has proved it, or wherever the holder of an offer says over https.
 */
export function mayRedirectTo({ settings }: Issuer, target: string, client: Client, hasOffer: boolean): boolean {
  if (!/^[!-~]+$/.test(target) || target.includes('#') || !URL.canParse(target)) return false;
  const { protocol, username, password } = new URL(target);
  if (username || password) return false;
  const isWeb = /^https?:$/.test(protocol);
  if (settings.redirectUris.some((allowed) => (isWeb ? liesUnder(target, allowed) : allowed.startsWith(protocol))))
    return true;
  if (!isWeb) return APP_SCHEME.test(protocol);
  if (client.keys) return liesUnder(target, client.id);
  return isLoopback(target) || (hasOffer && protocol === 'https:');
}

export function backToClient(
  { authUrl }: Issuer,
  { redirectUri, state }: Pick<CodeSession, 'redirectUri' | 'state'>,
  parameters: Record<string, string>,
): string {
  return withQuery(redirectUri, { ...parameters, state, iss: authUrl });
}
