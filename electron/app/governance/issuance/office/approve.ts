import { hasTypes } from '@app/gateway/issuance/kinds';
import type { ListedRequest, OfferTerms } from '@app/gateway/issuance/records';
import { madeOffers } from '@app/gateway/issuance/stores';
import { named } from '@app/mirror/names/named';
import { propose } from '@app/signing/jobs/propose';
import { actionStep, type Proposal } from '@app/signing/proposal';
import type { Context, Task } from '@app/workspace/context';
import type { ActionRun } from '@app/workspace/steps';
import { ensureDemoIdentities } from '@app/workspace/stores/identities';
import type { WrittenTerms } from '@shared/api/issuance';
import { nameAndDid } from '@shared/chain-words';
import { TrustdeskError } from '@shared/errors/index';
import type { Review } from '@shared/review';
import { readWrittenTerms } from '../terms';
import { answerProposal } from './answer';
import { checkAgain } from './check-again';
import { signingActor } from './make-offer';
import { managedOffice, officeAt, type Office } from './office';
import { closed } from './operations';
import { assertNotOvertaken } from './overtaken';

export type Claim = { id: string; applicant: string; offerId?: string; gateway?: string };

/** What the administrator wrote, over what the offer says, over what was asked for. */
function termsFor({ kind, aim }: ListedRequest, written: OfferTerms, offered: OfferTerms | undefined): OfferTerms {
  const asked = kind.role ? (aim ?? { role: kind.role, types: [] }) : { types: kind.types };
  const base: OfferTerms = offered ?? { ...asked, jurisdictions: [], claims: {}, fields: [] };
  const role = written.role ?? base.role;
  if (!kind.role && (role || (written.types.length > 0 && !hasTypes(kind, written.types))))
    throw new TrustdeskError(
      'INVALID_INPUT',
      `The request is for a ${kind.types.join(' + ')}, and cannot be answered with anything else.`,
    );
  const inherited = role === 'onboard' || role === 'root' ? undefined : base;
  const either = (field: 'types' | 'jurisdictions') => (written[field].length > 0 ? written : inherited)?.[field] ?? [];
  return {
    role,
    types: either('types'),
    jurisdictions: either('jurisdictions'),
    schema: written.schema ?? inherited?.schema,
    expires: written.expires ?? base.expires,
    name: written.name ?? base.name,
    claims: { ...base.claims, ...written.claims },
    fields: [...base.fields, ...written.fields],
  };
}

async function instruction(
  context: Context,
  office: Office,
  request: ListedRequest,
  terms: OfferTerms,
  signer: string,
): Promise<Proposal> {
  const what = terms.types.join(' + ');
  const input = { id: request.id, terms, gateway: office.gateway };
  return {
    title: `Have the gateway issue a ${what} credential`,
    summary: `The gateway, as ${signer}, issues a ${what} credential to ${nameAndDid(named(context, request.applicant))}.`,
    ...(await office.ask('preview', { terms, holder: request.applicant })),
    steps: [actionStep('issuance.instruct', input)],
  };
}

export async function proposeApproval(
  context: Context,
  { id, as, reinstate, ...written }: WrittenTerms & { id: string; as?: string; reinstate: boolean },
  task: Task,
): Promise<Review> {
  await ensureDemoIdentities(context, task);
  const office = await managedOffice(context);
  const { gateway } = office;
  const { request, rivals } = await office.ask('request', { id });
  if (request.state !== 'waiting') throw closed(request);
  await assertNotOvertaken(context, request, gateway);
  const { checks, offer, undetermined } = await checkAgain(context, request, { gateway, rivals, mayContact: true });
  const fault = checks.find(({ status }) => status === 'fail');
  if (fault) throw new TrustdeskError('REQUEST_UNPROVEN', fault.message);
  if (undetermined) throw new TrustdeskError('CHAIN_UNAVAILABLE', undetermined);

  const terms = termsFor(request, await readWrittenTerms(context, written), offer?.terms);
  const own = (await office.ask('presence', {}))?.identity;
  const { actor, isHere } = signingActor(context, office, own, as ?? offer?.issuer.did ?? request.issuer);
  const proposal = isHere
    ? await answerProposal(context, { request, as: actor.did, terms, gateway, reinstate }, task)
    : await instruction(context, office, request, terms, actor.name);
  const claim: Claim = { id: request.id, applicant: request.applicant, offerId: offer?.id, gateway };
  const doubts = checks.filter(({ status }) => status === 'unknown').map(({ message }) => message);
  return propose(context, {
    ...proposal,
    warnings: [...doubts, ...(proposal.warnings ?? [])],
    reason: `The request ${request.id.slice(0, 8)} was approved.`,
    steps: [actionStep('issuance.claim', claim), ...proposal.steps],
  });
}

/** Of two administrators who approve at once, one signs. An offer serves one DID, whatever the gateway says. */
export async function claimRequest(context: Context, { id, applicant, offerId, gateway }: Claim, { jobId }: ActionRun) {
  await (await officeAt(context, gateway)).ask('claim', { id, owner: jobId });
  if (offerId === undefined) return;
  const offer = madeOffers(context).find(offerId);
  if (!offer || (offer.holder ?? applicant) !== applicant)
    throw new TrustdeskError('OFFER_CLOSED', 'The offer has been withdrawn, or taken up by another DID.');
  madeOffers(context).save({ ...offer, holder: applicant });
}
