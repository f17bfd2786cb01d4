import { randomUUID } from 'node:crypto';
import { actionStep } from '@app/signing/proposal';
import type { Context, Task } from '@app/workspace/context';
import { mapFew } from '@app/workspace/map-few';
import type { Step } from '@app/workspace/steps';
import type { DueAccreditation, Skipped } from '@shared/campaigns';
import { dayOf, describeTerms, nameAndDid } from '@shared/chain-words';
import { isRefusal, orFault, TrustdeskError } from '@shared/errors/index';
import type { Change, Json } from '@shared/review';
import { plural } from '@shared/text';
import type { StoredCampaign } from '@store/campaigns';
import type { Authority } from '../accreditations/authority';
import { termsOf } from '../accreditations/choose-attributes';
import { readExpiry } from '../accreditations/grant-request';
import type { IssuerAttribute } from '../accreditations/issuer-attributes';
import { endOf } from '../accreditations/read-terms';
import { isAsInvited, isSignedWithEndedKey, startOfTerms } from '../grant/ended-keys';
import { isGenuine, openInvitations } from '../grant/existing';
import { readInvitee } from '../grant/invitee';
import { buildOffer, type Offer } from '../grant/offer';
import { hasLostItsParent, resolveRenewal } from '../grant/renewal';
import { earlier } from '../grant/resolve-grant';
import type { Selection } from './due';

export interface CampaignRequest extends Selection {
  expires?: string;
  deadline?: string;
  decision?: string;
  /** The keys are about to be voided, and a thief's signature with one of them still verifies. */
  isVoid?: boolean;
}

type Member = StoredCampaign['members'][number] & { offer?: Offer; change?: Change };
type Due = Pick<DueAccreditation, 'did' | 'name' | 'attributeId'>;

const leftOut = (reason: string): TrustdeskError => new TrustdeskError('NO_SUCH_ACCREDITATION', reason);

/** A new body mends an ended term, parent or key. It must not leave any other fault behind, least of all a suspension. */
async function assertSound(authority: Authority, { kind }: CampaignRequest, held: IssuerAttribute): Promise<void> {
  const { verdict, reason, link } = await authority.judge.attribute(held.did, held.attributeId);
  if (verdict === 'valid') return;
  // The fault that is to be mended makes the verdict invalid, whatever could not be read beside it.
  const unknown =
    verdict === 'undetermined' ? reason : link?.checks.find(({ status }) => status === 'unknown')?.message;
  const unread = unknown ?? (await authority.judge.suspensionBit(held)).gap;
  if (unread !== undefined && kind === 'renew') throw new TrustdeskError('CHAIN_UNAVAILABLE', unread);
  const stop = link?.checks.find(({ code }) => code === 'ACCREDITATION_SUSPENDED' || code === 'ACCREDITATION_REVOKED');
  const isMended =
    (held.filing === 'filed' && !held.isInDate) ||
    hasLostItsParent(authority, held) ||
    isSignedWithEndedKey(authority, held);
  if (stop || !isMended || unread !== undefined) throw leftOut(stop?.message ?? unread ?? reason);
}

/** The mirror only says whom to ask about. What is signed rests on what the registry says now. */
async function planMember(
  context: Context,
  authority: Authority,
  request: CampaignRequest,
  { did, attributeId }: Due,
  task: Task,
): Promise<Member[]> {
  const isRenewal = request.kind === 'renew';
  const invitee = await readInvitee(context, { did, source: 'did' }, task, { decision: request.decision });
  const held = invitee.attributes.find((one) => one.attributeId === attributeId);
  if (!isRenewal && (!held?.isInDate || !isSignedWithEndedKey(authority, held))) return [];
  if (!held?.filed || !held.role || held.filing === 'revoked') throw leftOut('It is no longer in force.');
  const { filed, role } = held;
  if (filed.issuer !== authority.actor.did || !(await isGenuine(context, authority, held)))
    throw leftOut('What it filed cannot be shown to be what we signed.');
  await assertSound(authority, request, held);
  if (request.isVoid && !isAsInvited(context, held, filed))
    throw leftOut('This workspace has no record of granting it.');

  const term = isRenewal ? readExpiry(request.expires) : { expires: filed.expires };
  const scope = role === 'root' ? [] : filed.scope;
  const grant = await resolveRenewal(context, authority, held, { role, scope, ...term });
  if (!isRenewal) grant.starts = startOfTerms(context, held, filed);
  if (isRenewal && dayOf(grant.expires) <= dayOf(filed.expires ?? '9999'))
    throw leftOut(`Its term would end on ${dayOf(grant.expires)}, which is no later than now.`);
  const chosen = readExpiry(request.deadline).expires;
  const ends = held.isInDate && isRenewal ? filed.expires : undefined;
  const deadline = chosen ? earlier(chosen, ends) : ends;

  const isEnough = ({ expires }: { expires: string }): boolean =>
    !isRenewal || (request.expires ? dayOf(expires) >= dayOf(grant.expires) : endOf(expires) > endOf(filed.expires));
  const open = await openInvitations(context, authority, did, task);
  const waiting = open.find((one) => one.attributeId === attributeId && isEnough(one));
  if (waiting) return [{ did, invitation: waiting.id, deadline }];
  const options = { purpose: 'renew', issuerAttribute: held, acceptBy: deadline } as const;
  const offer = await orFault(buildOffer(context, authority, invitee, grant, options), 'CHAIN_UNAVAILABLE');
  // Another accreditor's status list that cannot be read must not keep a stolen key in force.
  if (offer instanceof TrustdeskError) throw isRenewal ? offer : leftOut(offer.message);
  if (!isRenewal && offer.steps.some((step) => step.kind === 'transaction' && step.call.kind === 'reopenAttribute'))
    throw leftOut('It would have to move under another of ours: renew it with `trustdesk renew`.');
  const change = { subject: nameAndDid(invitee), before: termsOf(held), after: describeTerms(grant) };
  return [{ did, invitation: offer.invitation, deadline, offer, change }];
}

/** An organisation that cannot take part is named, and holds up no other. `refusal` is the first that is our own lack. */
export async function planMembers(
  context: Context,
  authority: Authority,
  request: CampaignRequest,
  due: readonly Due[],
  task: Task,
): Promise<{ members: Member[]; skipped: Skipped[]; refusal?: TrustdeskError }> {
  const skipped: Skipped[] = [];
  let refusal: TrustdeskError | undefined;
  let done = 0;
  const plan = async (one: Due): Promise<Member[]> => {
    try {
      return await planMember(context, authority, request, one, task);
    } catch (error) {
      if (!isRefusal(error)) throw error;
      if (error.code !== 'NO_SUCH_ACCREDITATION') refusal ??= error;
      skipped.push({ did: one.did, name: one.name, reason: error.message });
      return [];
    } finally {
      task.progress({ message: 'Reading the accreditations', done: ++done, total: due.length });
    }
  };
  const members = (await mapFew(due, plan)).flat();
  return { members, skipped, refusal };
}

export const untilText = ({ expires }: CampaignRequest): string =>
  expires ? ` until ${dayOf(expires)}` : ' for the usual term';

/** Opens a campaign and signs its offers. There is none if nobody is offered anything new. */
export function campaignSteps(
  context: Context,
  inviter: string,
  request: CampaignRequest,
  members: readonly Member[],
): { campaign?: StoredCampaign; steps: Step[] } {
  const offers = members.flatMap(({ offer }) => offer ?? []);
  if (offers.length === 0) return { steps: [] };
  const count = plural(offers.length, 'accreditation');
  const campaign: StoredCampaign = {
    id: randomUUID(),
    kind: request.kind,
    title: request.kind === 'renew' ? `Renew ${count}${untilText(request)}` : `Sign ${count} again`,
    inviter,
    created: context.now().toISOString(),
    members: members.map(({ did, invitation, deadline }) => ({ did, invitation, deadline })),
  };
  const input = campaign as unknown as Json;
  const record = actionStep('campaign.record', input);
  return { campaign, steps: [record, ...offers.flatMap(({ steps }) => steps)] };
}
