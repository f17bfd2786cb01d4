import { service, type Context } from '@app/workspace/context';
import { allowListOf } from '@net/allow-list';
import { guardedFetch, type Guard, type GuardedRequest, type GuardedResponse } from '@net/guarded-fetch';
import { TrustdeskError } from '@shared/errors/index';
import { isLoopback } from '@shared/network';
import { isObject, listOf, parseJson } from '@trust/json';
import { gatewayConfig } from '../config/load';
import { NamedJwk } from './records';

const MAX_JWKS_BYTES = 64 * 1024;
const MAX_KEYS = 20;

/** How names are resolved and sockets opened. Empty but in tests. */
export const wiring = service((): Pick<Guard, 'resolve' | 'connect'> => ({}));

/** A request to a wallet or an issuer. On a network that is itself on loopback, so may they be. */
export async function reach(
  context: Context,
  request: GuardedRequest,
  limits: Pick<Guard, 'maxBytes' | 'timeoutMs'>,
): Promise<GuardedResponse> {
  const { issuer, server } = await gatewayConfig(context);
  const { allows, isConfigured } = allowListOf(issuer.allowedHosts);
  const isPrivate = !server.address && [context.network.baseUrl, server.host].every((url) => !url || isLoopback(url));
  return guardedFetch(request, {
    ...limits,
    env: context.env,
    ...wiring(context),
    allows,
    isConfigured: (url) => isConfigured(url) || (isPrivate && isLoopback(url.href)),
  });
}

/** By origin and whole path segments: `https://a.example.evil` and `/wallet-2` only begin alike. */
export function liesUnder(url: string, base: string): boolean {
  if (!URL.canParse(url) || !URL.canParse(base)) return false;
  const [inner, outer] = [new URL(url), new URL(base)];
  const folder = outer.pathname.replace(/\/?$/, '/');
  const isPlain = /^https?:$/.test(inner.protocol) && !/%2f|%5c/i.test(inner.pathname);
  return isPlain && inner.origin === outer.origin && `${inner.pathname}/`.startsWith(folder);
}

/** A redirect is not followed: keys that another host serves prove nothing about this one. */
export async function fetchKeys(context: Context, url: string): Promise<NamedJwk[]> {
  const request = { url, headers: { accept: 'application/json' }, keepRedirect: true };
  const { status, body } = await reach(context, request, { maxBytes: MAX_JWKS_BYTES });
  const jwks = parseJson(body);
  if (status !== 200 || !isObject(jwks)) {
    throw new TrustdeskError('HOST_UNAVAILABLE', `${new URL(url).host} did not answer with a key set.`);
  }
  return listOf(jwks.keys)
    .flatMap((key) => NamedJwk.safeParse(key).data ?? [])
    .slice(0, MAX_KEYS);
}
