import { ebsiReader } from '@app/mirror/clients';
import type { Context } from '@app/workspace/context';
import { workspaceStore } from '@app/workspace/workspace-database';
import type { Proxies } from '@shared/api/proxies';
import { orFault, theOnly, TrustdeskError } from '@shared/errors/index';
import type { Actor } from '@shared/review';
import { ProxyStore, proxyTables } from '@store/proxies';
import { isObject, textOf } from '@trust/json';
import type { IssuerProxy } from '@trust/records';
import { sandboxPrefixOf, statusListStore } from './lists';

export type RegisteredProxy = IssuerProxy & { proxyId: string };

export const proxyStore = workspaceStore(proxyTables, (database) => new ProxyStore(database));

const doubtful = (what: string): TrustdeskError =>
  new TrustdeskError('NETWORK_UNAVAILABLE', `The registry did not give ${what}, which it is known to have.`);

/** An issuer's proxies, as the registry has them now. */
export async function readProxies(context: Context, did: string): Promise<RegisteredProxy[]> {
  const reader = ebsiReader(context);
  const proxies: RegisteredProxy[] = [];
  const ids = did.startsWith('did:ebsi:') ? await reader.proxyIds(did) : [];
  // The ledger deletes no issuer, and only an issuer can have had a proxy.
  const lists = statusListStore(context).list(did);
  if (!ids && lists.some(({ proxyId }) => proxyId)) throw doubtful(`the issuer ${did}`);
  for (const proxyId of ids ?? []) {
    const stored = await reader.proxy(did, proxyId);
    if (!stored) throw doubtful(`the proxy ${proxyId}`);
    const headers = isObject(stored.headers) ? stored.headers : {};
    const [prefix, testSuffix] = [textOf(stored.prefix) ?? '', textOf(stored.testSuffix) ?? ''];
    proxies.push({ proxyId, prefix, headers, testSuffix });
  }
  proxyStore(context).replace(
    did,
    proxies.map(({ headers, ...proxy }) => ({ ...proxy, headerNames: Object.keys(headers) })),
  );
  return proxies;
}

export async function requireProxy(context: Context, { did, name }: Actor, written: string): Promise<RegisteredProxy> {
  const start = `0x${written.toLowerCase().replace(/^0x/, '')}`;
  const matches = (await readProxies(context, did)).filter(({ proxyId }) => proxyId.startsWith(start));
  return theOnly(matches, 'PROXY_REFUSED', `proxy of ${name}`, start);
}

export async function listProxies(context: Context, did: string): Promise<Proxies> {
  const offline = (await orFault(readProxies(context, did), 'NETWORK_UNAVAILABLE')) instanceof TrustdeskError;
  return { items: proxyStore(context).list(did), offline, sandboxPrefix: await sandboxPrefixOf(context, did) };
}
