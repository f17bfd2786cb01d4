import type { FastifyInstance } from 'fastify';
import type { Revision } from '../contracts/issuers/store';
import { passThrough } from '../credentials/proxies';
import { linked, page, type Query } from '../http/paging';
import { didParameter, parseObject, reads, storedId } from '../http/parameters';
import { badParameters, found, Problem } from '../problem';
import type { Sandbox } from '../sandbox';

const bare = (id: string): string => id.slice(2);

const attributeShape = ({ id, body, issuerType, parentAttributeId, tao, rootTao }: Revision) => ({
  hash: bare(id),
  body,
  issuerType,
  parentAttributeId: parentAttributeId && bare(parentAttributeId),
  tao,
  rootTao,
});

function invalidProxy(status: number): Problem {
  return new Problem(status, 'Invalid Proxy', 'The server was unable to parse the requested proxy');
}

/** v5 changed the shape of its replies without changing its URL; until then it answered as v4 does. */
export function issuersRoutes(app: FastifyInstance, sandbox: Sandbox): void {
  const get = reads(app, sandbox);
  const { versions, settings, isCore } = sandbox;
  const earlier = versions.issuersRegistry === 'v4' || settings.issuerReplies === 'earlier';
  const store = () => sandbox.visible.issuers;

  const issuer = (did: string) => found(store().issuers.get(didParameter(did)), 'Issuer', did);
  const latestOfEach = (did: string) => issuer(did).attributeIds.map((id) => attribute(did, id));

  function attribute(did: string, id: string): Revision {
    const latest = store().latest(did, storedId(id));
    if (!latest) issuer(did);
    const revision = found(latest, 'Attribute', id);
    if (!isHidden(revision)) return revision;
    return found(store().revisions.get(historyOf(revision).at(-1) ?? ''), 'Attribute', id);
  }

  const isHidden = (revision?: Revision) =>
    sandbox.faults.current.hideRevocations && revision?.issuerType === 'Revoked';

  function historyOf({ attributeId }: Revision): string[] {
    const ids = store().histories.get(attributeId) ?? [];
    return sandbox.faults.current.hideRevocations ? ids.filter((id) => !isHidden(store().revisions.get(id))) : ids;
  }

  function proxy(did: string, proxyId: string): Record<string, unknown> {
    if (!proxyId.startsWith('0x')) throw badParameters('proxyId must start with 0x');
    const stored = issuer(did).proxies.find(({ id }) => id === storedId(proxyId));
    const { data } = found(stored, 'Proxy', proxyId, `Proxy ${proxyId} of issuer ${did} can't be found`);
    const parsed = parseObject(data);
    if (!parsed) throw invalidProxy(500);
    return parsed;
  }

  function wantsDeprecated({ version = 'latest' }: Query): boolean {
    if (isCore) return false;
    if (version === 'latest' || version === 'deprecated') return version === 'deprecated';
    throw badParameters('version must be one of the following values: deprecated, latest');
  }

  if (!earlier && !isCore) get('/', () => 'ok', ['text/plain', 'application/json']);

  get('/issuers', ({ url, query }) => page(url, query, store().issuers, linked(url, 'did')));

  get('/issuers/:did', ({ url, query, params: { did } }) =>
    earlier || wantsDeprecated(query)
      ? { did, attributes: latestOfEach(did).map(attributeShape) }
      : { did, attributes: `${url}/attributes`, hasAttributes: issuer(did).hasAttributes },
  );

  get('/issuers/:did/attributes', ({ url, query, params: { did } }) => {
    const ids = earlier ? latestOfEach(did).map(({ id }) => id) : issuer(did).attributeIds;
    return page(url, query, ids.map(bare), linked(url, 'id'));
  });

  get('/issuers/:did/attributes/:id', ({ params: { did, id } }) => ({
    did,
    attribute: attributeShape(attribute(did, id)),
  }));

  get('/issuers/:did/attributes/:id/revisions', ({ url, query, params: { did, id } }) => {
    const latest = attribute(did, id);
    const history = historyOf(latest);
    const whole = (revisionId: string) =>
      attributeShape(found(store().revisions.get(revisionId), 'Revision', revisionId));
    if (earlier) return page(url, query, history, whole);
    if (isCore) return page(url, query, history.map(bare), linked(url, 'id'));
    const versioned = { version: 'latest', ...query };
    const options = { filters: ['version'] };
    const deprecated = (revisionId: string) => ({ ...whole(revisionId), hash: bare(latest.attributeId) });
    if (wantsDeprecated(query)) return page(url, versioned, history, deprecated, options);
    return page(url, versioned, history.map(bare), linked(url, 'id'), options);
  });

  if (!earlier) {
    get('/issuers/:did/attributes/:id/revisions/:revisionId', ({ params: { did, id, revisionId } }) => {
      const { attributeId } = attribute(did, id);
      const revision = store().revisions.get(storedId(revisionId));
      const own = revision?.attributeId === attributeId ? revision : undefined;
      return { did, attribute: attributeShape(found(own, 'Revision', storedId(revisionId))) };
    });
  }

  get('/issuers/:did/proxies', ({ url, query, params: { did } }) => {
    const ids = issuer(did).proxies.map(({ id }) => id);
    const item = linked(url, 'proxyId');
    return earlier ? { items: ids.map(item), total: ids.length } : page(url, query, ids, item);
  });

  get('/issuers/:did/proxies/:proxyId', ({ params: { did, proxyId } }) => proxy(did, proxyId));

  get(
    '/issuers/:did/proxies/:proxyId/*',
    async ({ request, reply, params }) => {
      const stored = proxy(params.did, params.proxyId);
      if (!params['*']) throw invalidProxy(400);
      const rest = request.url.slice(request.url.indexOf(params.proxyId) + params.proxyId.length);
      const token = await passThrough(sandbox, stored, rest);
      return reply.type('text/plain; charset=utf-8').send(token);
    },
    ['text/plain'],
  );
}
