import type { Basis, ListedOffer, ListedRequest } from '@app/gateway/issuance/records';
import { named } from '@app/mirror/names/named';
import type { Context } from '@app/workspace/context';
import type { IssuanceRequest, Offer } from '@shared/issuance';

const PROVED: Record<Basis, string> = {
  did: 'Its own key',
  registry: 'A registered key',
  jwks: 'A key on its website',
  card: 'A key on its card',
  header: 'A key that it brought',
};

export function describeOffer(context: Context, offer: ListedOffer): Offer {
  const { id, issuer, what, flow, state, createdAt, expiresAt, holder = offer.to } = offer;
  return { id, issuer, holder: holder ? named(context, holder) : undefined, what, flow, state, createdAt, expiresAt };
}

export function describeRequest(context: Context, request: ListedRequest): IssuanceRequest {
  const { id, kind, aim, client, offerId, state, note, granted, createdAt, expiresAt } = request;
  const shown = [PROVED[request.basis], offerId && 'an offer', request.presentation && 'a presentation'];
  return {
    id,
    kind,
    aim,
    offerId,
    state,
    note,
    granted,
    createdAt,
    expiresAt,
    applicant: named(context, request.applicant),
    issuer: named(context, request.issuer),
    client: client && {
      id: client.id,
      name: client.name,
      isProved: client.jwksUri !== undefined || client.id === request.applicant,
    },
    proved: shown.filter(Boolean).join(' and '),
  };
}
