import { randomUUID } from 'node:crypto';
import pLimit from 'p-limit';
import { named } from '@app/mirror/names/named';
import { exclusively, type JobMark } from '@app/signing/jobs/earlier-jobs';
import type { Proposal } from '@app/signing/proposal';
import type { Context } from '@app/workspace/context';
import type { DueAccreditation, Skipped } from '@shared/campaigns';
import { dayOf, describeTerms, nameAndDid, nameOf } from '@shared/chain-words';
import { TrustdeskError } from '@shared/errors/index';
import type { Identity } from '@shared/identity';
import { describeParticulars } from '@shared/names';
import type { Task } from '@shared/progress';
import type { Change, Json } from '@shared/review';
import { plural } from '@shared/text';
import type { StoredCampaign } from '@store/campaigns';
import { endOf, readAuthority, type Authority } from '../accreditations/authority';
import { termsOf } from '../accreditations/choose-attributes';
import { readExpiry } from '../accreditations/grant-request';
import { hasLostItsParent, resolveRenewal } from '../grant/change';
import { isSignedWithEndedKey } from '../grant/ended-keys';
import { isGenuine, openInvitations } from '../grant/existing';
import { readInvitee } from '../grant/invitee';
import { buildOffer, type Offer } from '../grant/offer';
import { publicityWarnings } from '../grant/particulars';
import { earlier } from '../grant/resolve-grant';
import { assertNoneLeftToInvite } from '../invitations/earlier-orders';
import { READS_AT_ONCE } from '../invitations/progress';
import { describeDue, dueRows, type Selection } from './due';
import { campaignStore } from './store';

const SHOWN = { changes: 50, warnings: 20 };

export interface CampaignRequest extends Selection {
  expires?: string;
  deadline?: string;
  decision?: string;
}

type Member = StoredCampaign['members'][number] & { offer?: Offer; change?: Change };

const leftOut = (reason: string): TrustdeskError => new TrustdeskError('NO_SUCH_ACCREDITATION', reason);

/** The mirror only says whom to ask about. What is signed rests on what the registry says now. */
async function planMember(
  context: Context,
  authority: Authority,
  request: CampaignRequest,
  { did, attributeId }: DueAccreditation,
  task: Task,
): Promise<Member> {
  const isRenewal = request.kind === 'renew';
  const invitee = await readInvitee(context, { did, source: 'did' }, task, { decision: request.decision });
  const issuerAttribute = invitee.attributes.find((held) => held.attributeId === attributeId);
  if (!issuerAttribute?.filed || !issuerAttribute.role || issuerAttribute.state === 'revoked')
    throw leftOut('It is no longer in force.');
  const { filed, role } = issuerAttribute;
  if (filed.issuer !== authority.actor.did || !(await isGenuine(context, authority, issuerAttribute)))
    throw leftOut('What it filed cannot be shown to be what we signed.');
  const isMendedByThis =
    issuerAttribute.state === 'expired' ||
    hasLostItsParent(authority, issuerAttribute) ||
    isSignedWithEndedKey(authority, issuerAttribute);
  if (!isMendedByThis) {
    const { verdict, reason } = await authority.judge.attribute(did, attributeId);
    if (verdict !== 'valid')
      throw verdict === 'invalid' ? leftOut(reason) : new TrustdeskError('CHAIN_UNAVAILABLE', reason);
  }

  const term = isRenewal ? readExpiry(request.expires) : { expires: filed.expires };
  const grant = await resolveRenewal(context, authority, issuerAttribute, {
    role,
    scope: role === 'root' ? [] : filed.scope,
    ...term,
  });
  if (isRenewal && dayOf(grant.expires) <= dayOf(filed.expires ?? '9999'))
    throw leftOut(`Its term would end on ${dayOf(grant.expires)}, which is no later than now.`);
  const chosen = readExpiry(request.deadline).expires;
  const ends = issuerAttribute.state === 'active' && isRenewal ? filed.expires : undefined;
  const deadline = chosen ? earlier(chosen, ends) : ends;

  const waiting = (await openInvitations(context, authority, did, task)).find(
    (open) =>
      open.attributeId === attributeId &&
      (isRenewal && !request.expires
        ? endOf(open.expires) > endOf(filed.expires)
        : dayOf(open.expires) >= dayOf(grant.expires)),
  );
  if (waiting) return { did, invitation: waiting.id, deadline };
  const offer = buildOffer(context, authority, invitee, grant, {
    purpose: 'renew',
    issuerAttribute,
    acceptBy: deadline,
  });
  const change = { subject: nameAndDid(invitee), before: termsOf(issuerAttribute), after: describeTerms(grant) };
  return { did, invitation: offer.invitation, deadline, offer, change };
}

function firstOf<Item>(items: Item[], limit: number, rest: (count: number) => Item): Item[] {
  return items.length > limit ? [...items.slice(0, limit), rest(items.length - limit)] : items;
}

function warningsOf({ kind }: CampaignRequest, offers: readonly Offer[], skipped: readonly Skipped[]): string[] {
  const each = [
    ...skipped.map((one) => `${nameOf(one)} is left out. ${one.reason}`),
    ...offers.flatMap(({ warnings, particulars }) =>
      warnings.filter((one) => !publicityWarnings(particulars).includes(one)),
    ),
  ];
  return [
    ...(kind === 'renew' ? ['A renewal cannot be withdrawn, other than by revoking the accreditation.'] : []),
    'Nothing changes for an organisation until it accepts.',
    ...(offers.some(({ particulars }) => describeParticulars(particulars))
      ? ['The legal names, identifiers and decision in these accreditations are public on the ledger.']
      : []),
    ...firstOf([...new Set(each)], SHOWN.warnings, (count) => `And ${count} more like these.`),
  ];
}

function assertRequestFits(context: Context, { kind, before, expires, deadline }: CampaignRequest): void {
  if (kind === 'resign' && (before || expires))
    throw new TrustdeskError(
      'INVALID_INPUT',
      'Signing again leaves each term as it is, so it takes no dates for them.',
    );
  if (deadline && endOf(readExpiry(deadline).expires) < context.now().getTime())
    throw new TrustdeskError('INVALID_INPUT', `The deadline ${dayOf(deadline)} is in the past.`);
}

export interface PlannedCampaign {
  proposal?: Proposal;
  campaign?: string;
  invitations: string[];
  skipped: Skipped[];
}

/** One review for all. An organisation that cannot take part is named, and holds up no other. */
export async function planCampaign(
  context: Context,
  identity: Identity,
  request: CampaignRequest,
  task: Task,
): Promise<PlannedCampaign> {
  assertRequestFits(context, request);
  const mark: JobMark = { operation: 'apply', as: identity.did };
  const exclusive = exclusively(context, mark);
  const due = describeDue(context, dueRows(context, identity, request));
  assertNoneLeftToInvite(context, identity.did, due);
  const authority = await readAuthority(context, identity, { task });
  const found = new Set(due.map(({ did }) => did));
  const skipped: Skipped[] = (request.dids ?? [])
    .filter((did) => !found.has(did))
    .map((did) => ({ ...named(context, did), reason: `It holds nothing from ${identity.name} that is due.` }));
  let refusal: TrustdeskError | undefined;
  let done = 0;
  const plan = async (one: DueAccreditation): Promise<Member[]> => {
    try {
      return [await planMember(context, authority, request, one, task)];
    } catch (error) {
      if (!(error instanceof TrustdeskError) || error.kind === 'unavailable' || error.code === 'CANCELLED') throw error;
      if (error.code !== 'NO_SUCH_ACCREDITATION') refusal ??= error;
      skipped.push({ did: one.did, name: one.name, reason: error.message });
      return [];
    } finally {
      task.progress({ message: 'Reading the accreditations', done: ++done, total: due.length });
    }
  };
  const limit = pLimit(READS_AT_ONCE);
  const members = (await limit.map(due, plan).finally(() => limit.clearQueue())).flat();
  if (members.length === 0 && refusal) throw refusal;

  const invitations = members.map(({ invitation }) => invitation);
  const offers = members.flatMap(({ offer }) => offer ?? []);
  if (offers.length === 0) {
    const running = campaignStore(context)
      .startingWith()
      .find((one) => one.members.some(({ invitation }) => invitation === invitations[0]));
    return { campaign: running?.id, invitations, skipped };
  }

  const count = plural(offers.length, 'accreditation');
  const isRenewal = request.kind === 'renew';
  const until = request.expires ? ` until ${dayOf(request.expires)}` : ' for the usual term';
  const campaign: StoredCampaign = {
    id: randomUUID(),
    kind: request.kind,
    title: isRenewal ? `Renew ${count}${until}` : `Sign ${count} again`,
    inviter: identity.did,
    created: context.now().toISOString(),
    members: members.map(({ did, invitation, deadline }) => ({ did, invitation, deadline })),
  };
  const changes = members.flatMap(({ change }) => change ?? []);
  const proposal: Proposal = {
    title: campaign.title,
    summary: isRenewal
      ? `${identity.name} offers to extend ${count}${until}, each with the scope that it has.`
      : `${identity.name} signs ${count} again with its present key, on unchanged terms.`,
    changes: firstOf(changes, SHOWN.changes, (more) => ({ subject: `And ${more} more`, after: 'In the same way' })),
    warnings: warningsOf(request, offers, skipped),
    steps: [
      { kind: 'action', title: 'Open the campaign', action: 'campaign.record', input: campaign as unknown as Json },
      ...offers.flatMap(({ steps }) => steps),
    ],
    result: { ...mark, campaign: campaign.id },
    exclusive,
  };
  return { proposal, campaign: campaign.id, invitations, skipped };
}
