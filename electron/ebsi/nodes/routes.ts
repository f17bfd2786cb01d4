import { isObject, parseJson } from '@trust/json';
import { unexpectedStatus, unusableReply } from '../http-errors';
import type { NetworkClient } from '../network-client';

export const OPENAPI = { path: '/v1/openapi.json', accept: 'application/openapi+json' };

/** What we send to a Core node, under `/v1`. Status lists are left out: their path is the issuer's own. */
export const CORE_ROUTES = {
  reading: [
    'GET /did-registry/identifiers/{did}',
    'GET /issuers-registry/issuers',
    'GET /issuers-registry/issuers/{did}',
    'GET /issuers-registry/issuers/{did}/attributes',
    'GET /issuers-registry/issuers/{did}/attributes/{id}',
    'GET /issuers-registry/issuers/{did}/attributes/{id}/revisions',
    'GET /issuers-registry/issuers/{did}/attributes/{id}/revisions/{revision}',
    'GET /issuers-registry/issuers/{did}/proxies',
    'GET /issuers-registry/issuers/{did}/proxies/{id}',
    'GET /schemas-registry/schemas',
    'GET /schemas-registry/schemas/{id}',
    'GET /schemas-registry/schemas/{id}/revisions',
    'GET /schemas-registry/schemas/{id}/revisions/{revision}',
  ],
  writing: [
    'GET /auth/dcql-queries',
    'POST /auth/token',
    'POST /ledger',
    'GET /did-registry/details',
    'GET /issuers-registry/details',
    'GET /schemas-registry/details',
    'GET /timestamp/details',
    'GET /timestamp/timestamps/{id}',
  ],
};

const shapeOf = (route: string): string => route.replace(' /v1/', ' /').replace(/\{[^}]*\}/g, '{}');

/** Those of our routes that the node's own description lacks. Undefined if it publishes none. */
export async function undescribedRoutes(
  http: NetworkClient,
  signal: AbortSignal,
): Promise<typeof CORE_ROUTES | undefined> {
  const url = (await http.node(signal)) + OPENAPI.path;
  const reply = await http.request({ url, headers: { accept: OPENAPI.accept }, signal });
  if (reply.status === 404) return undefined;
  if (reply.status !== 200) throw unexpectedStatus(url, reply);
  const description = parseJson(reply.body);
  if (!isObject(description) || !isObject(description.paths)) throw unusableReply(url);
  const described = new Set(
    Object.entries(description.paths).flatMap(([path, methods]) =>
      Object.keys(isObject(methods) ? methods : {}).map((method) => shapeOf(`${method.toUpperCase()} ${path}`)),
    ),
  );
  const lacking = (routes: string[]): string[] => routes.filter((route) => !described.has(shapeOf(route)));
  return { reading: lacking(CORE_ROUTES.reading), writing: lacking(CORE_ROUTES.writing) };
}
