import type { FastifyInstance } from 'fastify';
import { registryEntryOf, type IssuersList } from '@app/gateway/issuers-list/issuers-list';
import { TrustdeskError } from '@shared/errors/index';
import type { Gateway } from '../gateway';
import { pathSegment, wholeParameter } from '../http/parameters';
import { addressedIssuer, type IssuerRequest } from './addressed-issuer';
import { PAGE_NUMBER, PAGE_SIZE } from './management-routes';

/** The public read API, in the shape of EBSI's Trusted Issuers Registry v4. */
export function registryRoutes(app: FastifyInstance, gateway: Gateway, list: IssuersList, base: string): void {
  const path = `${base}/v4/issuers`;

  app.get(path, async ({ query }) => {
    // A page's number, and not a cursor as its name suggests.
    const page = wholeParameter(query, 'page[after]', PAGE_NUMBER);
    const limit = wholeParameter(query, 'page[size]', PAGE_SIZE);
    const self = gateway.baseUrl + path;
    const dids = await list.documents.ids({ offset: page * limit, limit });
    if (dids.length === 0) return { self, total: 0, pageSize: 0, items: [] };

    const total = await list.documents.count();
    const last = Math.max(page, Math.ceil(total / limit) - 1);
    const link = (number: number) => `${self}?page[after]=${number}&page[size]=${limit}`;
    return {
      self,
      total,
      pageSize: dids.length,
      items: dids.map((did) => ({ did, href: `${self}/${pathSegment(did)}` })),
      links: {
        first: link(0),
        prev: page > 0 ? link(page - 1) : undefined,
        next: page < last ? link(page + 1) : undefined,
        last: link(last),
      },
    };
  });

  app.get(`${path}/:did`, async (request: IssuerRequest) => {
    if (!/^did:.*:./s.test(request.params.did))
      throw new TrustdeskError('INVALID_INPUT', 'The path does not end in a DID.');
    return registryEntryOf(await addressedIssuer(list, request), gateway.context.now());
  });
}
