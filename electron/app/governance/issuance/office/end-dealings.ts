import { offersMadeTo, type Ending } from '@app/gateway/issuance/dealings';
import { madeOffers } from '@app/gateway/issuance/stores';
import { storedJob } from '@app/signing/jobs/outbox';
import type { Context } from '@app/workspace/context';
import type { ActionRun } from '@app/workspace/steps';
import { TrustdeskError } from '@shared/errors/index';
import { officeAt } from './office';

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
      remedy: `${cause.remedy} Then retry the job with \`trustdesk tx retry ${jobId.slice(0, 8)}\`.`,
    });
  }
}
