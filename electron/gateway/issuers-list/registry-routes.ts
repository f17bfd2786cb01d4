import type { FastifyInstance, FastifyRequest } from 'fastify';
import { registryEntryOf, type IssuersList } from '@app/gateway/issuers-list/issuers-list';
import { pathSegment } from '@app/gateway/urls';
import { TrustdeskError } from '@shared/errors/index';
import type { Gateway } from '../gateway';
import { OAuthError } from '../http/errors';
import { parameter, wholeParameter } from '../http/parameters';
import { addressedIssuer, type IssuerRequest } from './addressed-issuer';
import { PAGE_NUMBER, PAGE_SIZE } from './management-routes';

type AttributeRequest = FastifyRequest<{ Params: { did: string; id: string; revision?: string } }>;

const LARGEST_PAGE = { v4: PAGE_SIZE.max, v5: 50 };

function pagingOf(query: unknown, max: number) {
  // A page's number, and not a cursor as its name suggests.
  const page = wholeParameter(query, 'page[after]', PAGE_NUMBER);
  const limit = wholeParameter(query, 'page[size]', { ...PAGE_SIZE, max });
  return { page, limit, offset: page * limit };
}

function pageOf(self: string, { page, limit }: ReturnType<typeof pagingOf>, total: number, items: object[]) {
  const last = Math.max(page, Math.ceil(total / limit) - 1);
  const link = (number: number) => `${self}?page[after]=${number}&page[size]=${limit}`;
  const links = {
    first: link(0),
    prev: page > 0 ? link(page - 1) : undefined,
    next: page < last ? link(page + 1) : undefined,
    last: link(last),
  };
  return { self, total, pageSize: items.length, items, links };
}

function pageOfIds(self: string, query: unknown, ids: string[]) {
  const paging = pagingOf(query, LARGEST_PAGE.v5);
  const items = ids.slice(paging.offset, paging.offset + paging.limit).map((id) => ({ id, href: `${self}/${id}` }));
  return pageOf(self, paging, ids.length, items);
}

/** The public read API, in the shapes of EBSI's Trusted Issuers Registry v4 and v5. */
export function registryRoutes(app: FastifyInstance, gateway: Gateway, list: IssuersList, base: string): void {
  for (const version of ['v4', 'v5'] as const) {
    const path = `${base}/${version}/issuers`;
    app.get(path, async ({ query }) => {
      const paging = pagingOf(query, LARGEST_PAGE[version]);
      const self = gateway.baseUrl + path;
      const items = (await list.documents.ids(paging)).map((did) => ({ did, href: `${self}/${pathSegment(did)}` }));
      if (items.length > 0) return pageOf(self, paging, await list.documents.count(), items);
      return { self, total: 0, pageSize: 0, items, links: version === 'v5' ? {} : undefined };
    });
  }

  async function entryOf(request: IssuerRequest, hashAs: 'base64' | 'hex') {
    if (!/^did:.*:./s.test(request.params.did)) throw new TrustdeskError('INVALID_INPUT', 'The path holds no DID.');
    return registryEntryOf(await addressedIssuer(list, request), gateway.context.now(), hashAs);
  }

  // A permission that changes gets another hash, so each attribute has one revision, of the same id.
  async function attributeOf(request: AttributeRequest) {
    const { id, revision = id } = request.params;
    const { did, attributes } = await entryOf(request, 'hex');
    const attribute = attributes.find(({ hash }) => hash === id && hash === revision);
    if (!attribute) throw new OAuthError('not_found', 'The issuer has no such attribute.', { status: 404 });
    return { did, attribute };
  }

  const v5 = `${base}/v5/issuers`;
  const attributesUrl = (did: string) => `${gateway.baseUrl}${v5}/${pathSegment(did)}/attributes`;

  app.get(`${base}/v4/issuers/:did`, (request: IssuerRequest) => entryOf(request, 'base64'));

  app.get(`${v5}/:did`, async (request: IssuerRequest) => {
    const { did, attributes } = await entryOf(request, 'hex');
    if (parameter(request.query, 'version') === 'deprecated') return { did, attributes };
    return { did, attributes: attributesUrl(did), hasAttributes: attributes.length > 0 };
  });

  app.get(`${v5}/:did/attributes`, async (request: IssuerRequest) => {
    const { did, attributes } = await entryOf(request, 'hex');
    return pageOfIds(attributesUrl(did), request.query, [...new Set(attributes.map(({ hash }) => hash))]);
  });

  app.get(`${v5}/:did/attributes/:id`, attributeOf);
  app.get(`${v5}/:did/attributes/:id/revisions/:revision`, attributeOf);

  app.get(`${v5}/:did/attributes/:id/revisions`, async (request: AttributeRequest) => {
    const { did, attribute } = await attributeOf(request);
    return pageOfIds(`${attributesUrl(did)}/${attribute.hash}/revisions`, request.query, [attribute.hash]);
  });
}
