import type { FastifyInstance } from 'fastify';
import { parseListedIssuer, type IssuersList } from '@app/gateway/issuers-list/issuers-list';
import { TrustdeskError } from '@shared/errors/index';
import { pathSegment, wholeParameter } from '../http/parameters';
import { addressedIssuer, type IssuerRequest } from './addressed-issuer';

export const PAGE_NUMBER = { min: 0, max: 10_000_000, absent: 0 };
export const PAGE_SIZE = { min: 1, max: 100, absent: 10 };

export function managementRoutes(app: FastifyInstance, list: IssuersList, base: string): void {
  const parse = (body: unknown) => parseListedIssuer(body, undefined, (notice) => app.log.warn(notice));

  app.post(`${base}/issuer`, async ({ body }, reply) => {
    const issuer = parse(body);
    await list.add(issuer);
    return reply
      .code(201)
      .header('location', `${base}/v4/issuers/${pathSegment(issuer.did)}`)
      .send();
  });

  app.get(`${base}/issuer`, async ({ query }) => {
    const page = wholeParameter(query, 'page', PAGE_NUMBER);
    const limit = wholeParameter(query, 'pageSize', PAGE_SIZE);
    const [total, items] = await Promise.all([
      list.documents.count(),
      list.documents.ids({ offset: page * limit, limit }),
    ]);
    return { total, pageSize: items.length, page, items };
  });

  app.get(`${base}/issuer/:did`, (request: IssuerRequest) => addressedIssuer(list, request));

  app.put(`${base}/issuer/:did`, async (request: IssuerRequest) => {
    const { did } = await addressedIssuer(list, request);
    const issuer = parse(request.body);
    if (issuer.did !== did)
      throw new TrustdeskError('INVALID_INPUT', 'The DID in the body is not the one in the path.');
    await list.replace(issuer);
    return issuer;
  });

  app.delete(`${base}/issuer/:did`, async (request: IssuerRequest, reply) => {
    await list.remove((await addressedIssuer(list, request)).did);
    return reply.code(204).send();
  });
}
