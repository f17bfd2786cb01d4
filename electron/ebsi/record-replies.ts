import { messageOf } from '@shared/errors/index';
import { generationOf, servicePath, type ApiVersions, type Service } from '@shared/network';
import { isObject, listOf, parseJson, textOf } from '@trust/json';
import { isOutage } from './http-errors';
import type { NetworkClient } from './network-client';
import { OPENAPI } from './nodes/routes';
import { segment } from './rest';

export type RecordedReply = { url: string; accept: string } & ({ status: number; body: string } | { fault: string });

/** Of each list, so many items are followed. */
const ITEMS = 3;
const CORE_CONTRACTS: Service[] = [
  'didRegistry',
  'issuersRegistry',
  'schemasRegistry',
  'policiesRegistry',
  'timestamp',
];

/** One node's own answers to the reads that Trustdesk depends on. It sends GETs alone, with no token. */
export async function recordReplies(
  http: NetworkClient,
  versions: ApiVersions,
  { dids, signal }: { dids: string[]; signal: AbortSignal },
): Promise<{ node: string; replies: RecordedReply[] }> {
  const node = await http.node(signal);
  const replies: RecordedReply[] = [];
  const pathOf = (service: Service): string => servicePath(service, versions[service]);

  async function get(path: string, accept = 'application/json'): Promise<unknown> {
    const url = node + path;
    try {
      const { status, body } = await http.request({ url, headers: { accept }, signal });
      replies.push({ url, accept, status, body });
      return parseJson(body);
    } catch (error) {
      // A node that has answered nothing is not worth a wait for each route.
      if (!isOutage(error) || replies.length === 0) throw error;
      replies.push({ url, accept, fault: messageOf(error) });
      return undefined;
    }
  }

  async function firstOf(path: string, member: string): Promise<string[]> {
    const page = await get(`${path}?page[size]=${ITEMS}`);
    const items = listOf(isObject(page) ? page.items : undefined).slice(0, ITEMS);
    return items.flatMap((item) => (isObject(item) && textOf(item[member])) || []);
  }

  const issuers = `${pathOf('issuersRegistry')}/issuers`;
  const listed = await firstOf(issuers, 'did');
  for (const did of dids.length > 0 ? dids : listed) {
    const issuer = `${issuers}/${segment(did)}`;
    await get(`${pathOf('didRegistry')}/identifiers/${segment(did)}`, 'application/did+ld+json');
    await get(issuer);
    for (const id of await firstOf(`${issuer}/attributes`, 'id')) {
      const attribute = `${issuer}/attributes/${segment(id)}`;
      await get(attribute);
      for (const revision of await firstOf(`${attribute}/revisions`, 'id'))
        await get(`${attribute}/revisions/${segment(revision)}`);
    }
    for (const id of await firstOf(`${issuer}/proxies`, 'proxyId')) await get(`${issuer}/proxies/${segment(id)}`);
  }
  const schemas = `${pathOf('schemasRegistry')}/schemas`;
  for (const id of await firstOf(schemas, 'schemaId')) await get(`${schemas}/${segment(id)}`);
  await get(`${pathOf('authorisation')}/.well-known/openid-configuration`);

  if (generationOf(versions) === 'core') {
    await get(OPENAPI.path, OPENAPI.accept);
    for (const service of CORE_CONTRACTS) {
      await get(`${pathOf(service)}/details`);
      await get(`${pathOf(service)}/abi`);
    }
  }
  return { node, replies };
}
