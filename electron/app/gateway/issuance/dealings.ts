import { existsSync } from 'node:fs';
import { actionStep } from '@app/signing/proposal';
import type { Context } from '@app/workspace/context';
import type { Step } from '@app/workspace/steps';
import { TrustdeskError } from '@shared/errors/index';
import { gatewayConfig } from '../config/load';
import { remoteConnection } from '../remote';
import { SECONDS } from './sessions';
import { listedOffer, madeOffers, offerStore, requestStore } from './stores';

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

export const ENDED_BY_REVOCATION = 'The organisation has been revoked since.';

export type EndedDealings = { dids: string[]; gateway?: string };

export function offersMadeTo(context: Context, dids: readonly string[]) {
  const wanted = new Set<string | undefined>(dids);
  return madeOffers(context)
    .page(0, -1)
    .items.filter(({ holder, to }) => wanted.has(holder ?? to));
}

/** A revocation must not wait for a server, so only a file is looked into beforehand. */
async function mayHaveDealingsHere(context: Context, dids: string[]): Promise<boolean> {
  try {
    const { target } = await gatewayConfig(context);
    if (target.engine !== 'sqlite') return true;
    if (!existsSync(target.file)) return false;
    const { offers, requests } = await dealingsWith(context, dids, Infinity);
    return offers.length + requests.length > 0;
  } catch (error) {
    // The step meets the same fault, and reports it once the revocation is in the registry.
    if (error instanceof TrustdeskError) return true;
    throw error;
  }
}

/** To follow the revocation of some organisations. Nothing depends on them: what is signed asks the registry first. */
export async function endDealingsSteps(context: Context, dids: string[]): Promise<Step[]> {
  const remote = await remoteConnection(context);
  const isAsked = remote && (remote.token !== undefined || offersMadeTo(context, dids).length > 0);
  const endings: EndedDealings[] = [
    ...((await mayHaveDealingsHere(context, dids)) ? [{ dids }] : []),
    ...(isAsked ? [{ dids, gateway: remote.url }] : []),
  ];
  return endings.map((input) => actionStep('issuance.endDealings', input));
}
