import { TrustdeskError } from '@shared/errors/index';
import { serviceUrl } from '@shared/network';
import { isObject, listOf, parseJson, textOf } from '@trust/json';
import {
  assertOwnAudience,
  readAccessToken,
  refusalOf,
  requestToken,
  type AccessToken,
  type Present,
} from '../authorisation';
import type { Scope } from '../contracts/contract';
import { unexpectedStatus, unusableReply } from '../http-errors';
import type { RestClient } from '../rest';

const queryIdIn = ({ dcql_query: query }: Record<string, unknown>): string | undefined => {
  const [credential] = isObject(query) ? listOf(query.credentials) : [];
  return isObject(credential) ? textOf(credential.id) : undefined;
};

/** Trades a presentation for an access token at one node of Core. */
export async function dcqlToken(
  rest: RestClient,
  { node, scope, present }: { node: string; scope: Scope; present: Present },
  signal: AbortSignal,
): Promise<AccessToken> {
  const title = rest.titleOf('authorisation');
  const base = serviceUrl({ ...rest.network, baseUrl: node }, 'authorisation');

  async function get(path: string, pick: (value: Record<string, unknown>) => string | undefined): Promise<string> {
    const reply = await rest.http.request({ url: base + path, headers: { accept: 'application/json' }, signal });
    if (reply.status === 400) throw new TrustdeskError('METHOD_UNSUPPORTED', `${title} has no scope ${scope}.`);
    if (reply.status !== 200) throw unexpectedStatus(title, reply);
    const value = parseJson(reply.body);
    const picked = isObject(value) && pick(value);
    if (!picked) throw unusableReply(title);
    return picked;
  }

  const [audience, queryId] = await Promise.all([
    get('/.well-known/openid-configuration', ({ issuer }) => textOf(issuer)),
    get(`/dcql-queries?scope=${encodeURIComponent(`openid ${scope}`)}`, queryIdIn),
  ]);
  assertOwnAudience(audience, node, title);
  const algorithms = scope === 'did-registry:invite' ? ['ES256K'] : ['ES256', 'ES256K'];
  const reply = await requestToken(rest, base, scope, signal, async () => ({
    vp_token: JSON.stringify({ [queryId]: [await present({ audience, algorithms, withCredential: true })] }),
  }));
  if (reply.status !== 200) throw refusalOf(title, scope, reply);
  return readAccessToken(reply, title);
}
