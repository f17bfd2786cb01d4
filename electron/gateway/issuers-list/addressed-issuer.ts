import type { FastifyRequest } from 'fastify';
import type { IssuersList } from '@app/gateway/issuers-list/issuers-list';
import type { ListedIssuer } from '@shared/gateway/listed-issuer';

export type IssuerRequest = FastifyRequest<{ Params: { did: string } }>;

/** Clients differ on whether they escape a DID, so it is looked up as it was sent, and then decoded. */
export async function addressedIssuer(list: IssuersList, { url, params }: IssuerRequest): Promise<ListedIssuer> {
  const [path = ''] = url.split('?', 1);
  const sent = path.split('/').findLast(Boolean) ?? '';
  if (sent === params.did || !sent.startsWith('did:')) return list.require(params.did);
  // Decoded, did:web:host%3A8443 would be did:web:host:8443, which is somebody else.
  if (/%3A/i.test(sent)) return list.require(sent);
  return (await list.documents.find(sent)) ?? list.require(params.did);
}
