import { existsSync } from 'node:fs';
import { TrustdeskError } from '@shared/errors/index';
import type { Context } from '../../context';
import { gatewayConfig } from '../../gateway/config/load';
import { remoteConnection } from '../../gateway/remote';
import { storedJob } from '../../jobs/outbox';
import type { ActionRun, Step } from '../../jobs/proposal';
import { madeOffers } from '../stores';
import { dealingsWith } from './dealings';
import { officeAt } from './office';

type Ending = { dids: string[]; gateway?: string };

function offersMadeTo(context: Context, dids: readonly string[]) {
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
  const endings: Ending[] = [
    ...((await mayHaveDealingsHere(context, dids)) ? [{ dids }] : []),
    ...(isAsked ? [{ dids, gateway: remote.url }] : []),
  ];
  return endings.map((input) => ({
    kind: 'action',
    title: `End the open offers and requests at ${input.gateway ?? 'the gateway'}`,
    action: 'issuance.endDealings',
    input,
  }));
}

/** Those that were made up to a moment, here and at the gateway. */
export async function endDealingsUntil(context: Context, { dids, gateway }: Ending, until: string): Promise<void> {
  for (const { id, createdAt } of offersMadeTo(context, dids)) if (createdAt <= until) madeOffers(context).remove(id);
  await (await officeAt(context, gateway)).ask('endDealings', { dids, until });
}

export async function endDealingsOfJob(context: Context, ending: Ending, { jobId }: ActionRun): Promise<void> {
  try {
    await endDealingsUntil(context, ending, storedJob(context, jobId).createdAt);
  } catch (cause) {
    if (!(cause instanceof TrustdeskError)) throw cause;
    const message = `The revocation is in effect, but the gateway still lists its offers and requests. ${cause.message}`;
    throw new TrustdeskError(cause.code, message, {
      cause,
      remedy: `${cause.remedy} Then run \`trustdesk tx retry ${jobId.slice(0, 8)}\`.`,
    });
  }
}
