import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import pLimit from 'p-limit';
import type { ListedRequest, OfferTerms } from '@app/gateway/issuance/records';
import type { Offered, Deferral } from '@app/gateway/issuance/sessions';
import { listedRequest, madeOffers, offerStore, requestStore } from '@app/gateway/issuance/stores';
import { answerProposal, isExpected } from '@app/governance/issuance/office/answer';
import { assertNotOvertaken } from '@app/governance/issuance/office/overtaken';
import { runProposal } from '@app/signing/jobs/approve';
import { resumeJobs } from '@app/signing/jobs/resume';
import { service, unwatchedTask } from '@app/workspace/context';
import { explainError } from '@app/workspace/explain-error';
import { TrustdeskError } from '@shared/errors/index';
import type { Issuer } from './issuer';

/** A wallet is kept waiting this long, and then told to come back. */
const TIMEOUT_MS = 8000;
const CLAIM_MS = 6000;

/** Onboarding and accreditation come from one invitation, so the second request must find the first one done. */
const governing = service(() => pLimit(1));

/** What governs the chain is signed only on terms that this very workspace agreed to, and so never on a server. */
async function agreedTerms(
  { context }: Issuer,
  { applicant, key, kind, revokedBefore = [] }: ListedRequest,
  offer: Offered,
): Promise<OfferTerms> {
  if (!kind.role) return offer.terms;
  const made = madeOffers(context).find(offer.id);
  if (!made?.terms.role || (made.holder ?? made.to ?? applicant) !== applicant)
    throw new TrustdeskError('OFFER_CLOSED', 'The offer was withdrawn, or is for another DID.');
  // Whoever registers such a DID would also come into what was meant for its owner.
  if (!made.to && !made.holder && key && (await isExpected(context, applicant)))
    throw new TrustdeskError('REQUEST_UNPROVEN', 'The offer names no DID, and this one has been invited already.');
  if (!made.to && revokedBefore.length > 0)
    throw new TrustdeskError('REVOCATION_STANDS', 'The offer names no DID, and this one has been revoked before.');
  madeOffers(context).save({ ...made, holder: applicant });
  await resumeJobs(context, unwatchedTask());
  return made.terms;
}

async function sign(issuer: Issuer, request: ListedRequest, offer: Offered): Promise<void> {
  const { context } = issuer;
  const requests = await requestStore(context);
  const owner = randomUUID();
  const claim = (ms: number) => requests.claim(request.id, owner, ms);
  if (!(await claim(CLAIM_MS))) return;
  const renewal = setInterval(() => void claim(CLAIM_MS).catch(() => undefined), CLAIM_MS / 3);
  try {
    if ((await (await offerStore(context)).find(offer.id))?.state !== 'redeemed')
      throw new TrustdeskError('OFFER_CLOSED', 'The offer was withdrawn.');
    await assertNotOvertaken(context, request);
    const terms = await agreedTerms(issuer, request, offer);
    const proposal = await answerProposal(context, { request, as: offer.issuer.did, terms }, unwatchedTask());
    await runProposal(context, { ...proposal, reason: `The offer ${offer.id.slice(0, 8)} was taken up.` });
  } catch (error) {
    const { code, message, remedy } = explainError(error);
    issuer.report('failed', code);
    await requests.note(request.id, `The gateway could not sign it. ${message} ${remedy}`);
  } finally {
    clearInterval(renewal);
    await claim(0);
  }
}

/**
 * Signs a request that an offer of the gateway's own identity covers. The wallet's next poll starts it again, on
 * any replica, if the process died. After a failure an accreditation is left to the administrator.
 */
export async function signIfOffered(issuer: Issuer, { requestId, offer }: Deferral): Promise<void> {
  const { context, identity, signing } = issuer;
  if (!offer || offer.issuer.did !== identity?.did) return;
  const row = await (await requestStore(context)).find(requestId);
  const request = row && listedRequest(context, row);
  const role = request?.kind.role;
  if (request?.state !== 'waiting' || (role && (request.note || !madeOffers(context).find(offer.id)))) return;
  const work = () => sign(issuer, request, offer);
  const running =
    signing.get(requestId) ??
    (role ? governing(context)(work) : work())
      .catch((error: unknown) => issuer.report('failed', explainError(error).code))
      .finally(() => signing.delete(requestId));
  signing.set(requestId, running);
  await Promise.race([running, sleep(TIMEOUT_MS, undefined, { ref: false })]);
}
