import type { FastifyRequest } from 'fastify';
import type { IssuersList } from '@app/gateway/issuers-list/issuers-list';
import type { ListedIssuer } from '@shared/gateway/listed-issuer';

export type IssuerRequest = FastifyRequest<{ Params: { did: string } }>;

/**
 * Clients differ on whether they escape a DID, so `did:web:host%3A8443` arrives decoded or not. The spelling as sent
 * comes first: decoded, it would be `did:web:host:8443`, which is somebody else.
 */
export async function addressedIssuer(list: IssuersList, { url, params }: IssuerRequest): Promise<ListedIssuer> {
  const sent =
    url
      .replace(/\/?(\?.*)?$/s, '')
      .split('/')
      .at(-1) ?? '';
  const isUnescaped = sent.startsWith('did:') && /%(?!25)/.test(sent);
  if (isUnescaped) return list.require(sent);
  return list.require(params.did);
}
