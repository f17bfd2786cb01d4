import type { FastifyRequest } from 'fastify';
import type { IssuersList } from '@app/gateway/issuers-list/issuers-list';
import type { ListedIssuer } from '@shared/gateway/listed-issuer';

export type IssuerRequest = FastifyRequest<{ Params: { did: string } }>;

/** Clients differ on whether they escape a DID, so it is looked up as it was sent, and then decoded. */
export async function addressedDid(list: IssuersList, { url, params, routeOptions }: IssuerRequest): Promise<string> {
  const segmentsOf = (path = '') => path.split('/').filter(Boolean);
  const route = segmentsOf(routeOptions.url);
  const sent = segmentsOf(url.split('?', 1)[0]).at(route.indexOf(':did') - route.length) ?? '';
  if (sent === params.did || !sent.startsWith('did:')) return params.did;
  // Decoded, did:web:host%3A8443 would be did:web:host:8443, which is somebody else.
  return /%3A/i.test(sent) || (await list.documents.find(sent)) ? sent : params.did;
}

export async function addressedIssuer(list: IssuersList, request: IssuerRequest): Promise<ListedIssuer> {
  return list.require(await addressedDid(list, request));
}
