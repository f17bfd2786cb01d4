import type { Context } from '../../context';
import { ENDED_BY_REVOCATION } from '../revoked-since';
import { SECONDS } from '../service/sessions';
import { listedOffer, offerStore, requestStore } from '../stores';

/** What this gateway's database holds for some organisations that could still lead to a credential. */
export async function dealingsWith(context: Context, dids: readonly string[], until: number) {
  const wanted = new Set<string | undefined>(dids);
  const usable = await (await offerStore(context)).lastingPast(context.now().getTime() - SECONDS.access * 1000);
  const offers = usable.filter(
    (row) => row.created_at <= until && wanted.has(row.holder ?? listedOffer(context, row).to),
  );
  const store = await requestStore(context);
  const requests = [];
  for (const did of dids) requests.push(...(await store.of(did)));
  return {
    offers,
    requests: requests.filter(
      ({ state, follow_up, created_at }) =>
        created_at <= until && (state === 'waiting' || state === 'ready' || follow_up),
    ),
  };
}

export async function endDealings(context: Context, { dids, until }: { dids: string[]; until: string }): Promise<null> {
  const { offers, requests } = await dealingsWith(context, dids, Date.parse(until));
  for (const { id } of offers) await (await offerStore(context)).withdraw(id);
  for (const { id } of requests) await (await requestStore(context)).end(id, ENDED_BY_REVOCATION);
  return null;
}
