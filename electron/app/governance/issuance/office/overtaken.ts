import { offersMadeTo, type EndedDealings } from '@app/gateway/issuance/dealings';
import type { ListedOffer, ListedRequest, OfferRecord } from '@app/gateway/issuance/records';
import { madeOffers } from '@app/gateway/issuance/stores';
import { Recent } from '@app/gateway/recent';
import { storedJob } from '@app/signing/jobs/outbox';
import { service, type Context } from '@app/workspace/context';
import type { ActionRun } from '@app/workspace/steps';
import { isUnavailable, TrustdeskError } from '@shared/errors/index';
import { revokedSince } from '../revoked-since';
import { officeAt } from './office';

/** Those that were made up to a moment, here and at the gateway. */
async function endDealingsUntil(context: Context, { dids, gateway }: EndedDealings, until: string): Promise<void> {
  for (const { id, createdAt } of offersMadeTo(context, dids)) if (createdAt <= until) madeOffers(context).remove(id);
  await (await officeAt(context, gateway)).ask('endDealings', { dids, until });
}

export async function endDealingsOfJob(context: Context, ending: EndedDealings, { jobId }: ActionRun): Promise<void> {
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

/** A list is polled, and anyone can fill it. The others are looked at when they are opened or approved. */
const MOST_LOOKED_UP = 25;
const REUSE_MS = 10_000;

/** An offer or a request for an accreditation. */
interface Dealing {
  id: string;
  issuer: string;
  did: string;
  revokedBefore: string[];
  createdAt: string;
}

function offerDealing({ id, issuer, to, kinds, revokedBefore = [], createdAt }: OfferRecord): Dealing[] {
  return to && kinds.some(({ role }) => role) ? [{ id, issuer: issuer.did, did: to, revokedBefore, createdAt }] : [];
}

function requestDealings(context: Context, request: ListedRequest): Dealing[] {
  const { id, issuer, applicant, kind, revokedBefore, createdAt, offerId } = request;
  const offer = offerId === undefined ? undefined : madeOffers(context).find(offerId);
  return [
    ...(offer ? offerDealing(offer).map((dealing) => ({ ...dealing, createdAt })) : []),
    ...(kind.role && revokedBefore ? [{ id, issuer, did: applicant, revokedBefore, createdAt }] : []),
  ];
}

/** Someone else may revoke, and cannot reach this gateway. So whoever comes upon such a revocation ends what it overtook. */
async function endIfOvertaken(context: Context, dealing: Dealing, gateway?: string): Promise<string | undefined> {
  const revocation = await revokedSince(context, dealing, dealing.revokedBefore);
  if (revocation) await endDealingsUntil(context, { dids: [dealing.did], gateway }, dealing.createdAt);
  return revocation;
}

export async function assertNotOvertaken(context: Context, request: ListedRequest, gateway?: string): Promise<void> {
  for (const dealing of requestDealings(context, request)) {
    const revocation = await endIfOvertaken(context, dealing, gateway);
    if (!revocation) continue;
    throw new TrustdeskError('REQUEST_CLOSED', `${revocation} That ended this request.`, {
      remedy: 'To undo the revocation, reinstate it with `trustdesk reinstate`.',
    });
  }
}

const recent = service(() => new Recent<string | undefined>(REUSE_MS));

/** For what only looks, and goes on without a registry. True if it ended any, so that they are to be read again. */
export async function endOvertaken(context: Context, items: (ListedOffer | ListedRequest)[], gateway?: string) {
  const dealings = items
    .filter(({ state }) => state === 'open' || state === 'waiting' || state === 'ready')
    .flatMap((item) => ('applicant' in item ? requestDealings(context, item) : offerDealing(item)));
  const lookUp = (dealing: Dealing) =>
    recent(context)
      .get(`${dealing.id} ${dealing.createdAt}`, () => endIfOvertaken(context, dealing, gateway))
      .catch((error: unknown) => {
        if (!isUnavailable(error)) throw error;
      });
  return (await Promise.all(dealings.slice(0, MOST_LOOKED_UP).map(lookUp))).some(Boolean);
}
