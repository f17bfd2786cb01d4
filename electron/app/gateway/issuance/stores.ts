import type { Context } from '@app/workspace/context';
import { workspaceStore } from '@app/workspace/workspace-database';
import { MAX_PIN_ATTEMPTS, offersComponent, OfferStore, type OfferRow } from '@store/gateway/offers';
import { requestsComponent, RequestStore, type RequestRow } from '@store/gateway/requests';
import { IssuanceDocuments, issuanceTables } from '@store/issuance-documents';
import { gatewayStore } from '../database';
import type { ListedOffer, ListedRequest, OfferRecord, OfferTerms, RequestRecord } from './records';

const clockOf = (context: Context) => () => context.now().getTime();

export const offerStore = gatewayStore(offersComponent, (sql, context) => new OfferStore(sql, clockOf(context)));

export const requestStore = gatewayStore(requestsComponent, (sql, context) => new RequestStore(sql, clockOf(context)));

/** `holder` is whoever it has been signed for. */
export type MadeOffer = OfferRecord & { terms: OfferTerms; holder?: string };

/** What an administrator agreed to here. Nothing that a gateway's database says can add to it. */
export const madeOffers = workspaceStore(
  issuanceTables,
  (database) => new IssuanceDocuments<MadeOffer>(database, 'made_offer'),
);

export function listedOffer(context: Context, row: OfferRow): ListedOffer {
  let state: ListedOffer['state'] = row.state;
  if (state === 'open' && row.pin_attempts >= MAX_PIN_ATTEMPTS) state = 'locked';
  if (state === 'open' && row.expires_at <= context.now().getTime()) state = 'expired';
  return { ...(JSON.parse(row.document) as OfferRecord), state, holder: row.holder ?? undefined };
}

export function listedRequest(context: Context, row: RequestRow): ListedRequest {
  const now = context.now().getTime();
  let state: ListedRequest['state'] = row.state;
  if ((state === 'waiting' || state === 'ready') && row.expires_at <= now) state = 'expired';
  if (state === 'waiting' && row.claimed_until > now) state = 'signing';
  return { ...(JSON.parse(row.document) as RequestRecord), state, note: row.note ?? undefined };
}

/** False unless the request was waiting. */
export async function answerRequest(
  context: Context,
  row: RequestRow,
  { answer, granted, followUp }: { answer: string; granted?: string; followUp?: string },
): Promise<boolean> {
  const record: RequestRecord = { ...(JSON.parse(row.document) as RequestRecord), granted };
  return (await requestStore(context)).answer(row.id, answer, JSON.stringify(record), followUp);
}
