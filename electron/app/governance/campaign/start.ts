import { named } from '@app/mirror/names/named';
import { exclusively, type JobMark } from '@app/signing/jobs/earlier-jobs';
import type { Proposal } from '@app/signing/proposal';
import type { Context, Task } from '@app/workspace/context';
import type { Skipped } from '@shared/campaigns';
import { dayOf, nameOf } from '@shared/chain-words';
import { TrustdeskError } from '@shared/errors/index';
import type { Identity } from '@shared/identity';
import { describeParticulars } from '@shared/names';
import { plural } from '@shared/text';
import { readAuthority } from '../accreditations/authority';
import { readExpiry } from '../accreditations/grant-request';
import { endOf } from '../accreditations/read-terms';
import { combine } from '../dids/key-steps';
import { firstOf, firstWarnings, RENEWAL_IS_FINAL, type Offer } from '../grant/offer';
import { assertNoneLeftToInvite } from '../invitations/earlier-orders';
import { describeDue, dueRows } from './due';
import { campaignSteps, planMembers, untilText, type CampaignRequest } from './members';
import { signRestAgain } from './signed-by-ended-keys';
import { campaignStore } from './store';

const CHANGES_SHOWN = 50;

function warningsOf({ kind }: CampaignRequest, offers: readonly Offer[], skipped: readonly Skipped[]): string[] {
  const each = [
    ...skipped.map((one) => `${nameOf(one)} is left out. ${one.reason}`),
    ...offers.flatMap(({ warnings }) => warnings),
  ];
  return [
    ...(kind === 'renew' ? [RENEWAL_IS_FINAL] : []),
    ...(offers.length > 0 ? ['Nothing changes for an organisation until it accepts.'] : []),
    ...(offers.some(({ particulars }) => describeParticulars(particulars))
      ? ['The legal names, identifiers and decision in these accreditations are public on the ledger.']
      : []),
    ...firstWarnings([...new Set(each)]),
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
  /** What is left to say where there is no review. */
  notes: string[];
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
  const { members, refusal, ...planned } = await planMembers(context, authority, request, due, task);
  skipped.push(...planned.skipped);
  const rest = request.kind === 'resign' && !request.dids ? await signRestAgain(context, authority, task) : combine();
  if (members.length + rest.steps.length === 0 && refusal) throw refusal;

  const invitations = members.map(({ invitation }) => invitation);
  const offers = members.flatMap(({ offer }) => offer ?? []);
  const { campaign, steps } = campaignSteps(context, identity.did, request, members);
  const id =
    campaign?.id ??
    campaignStore(context)
      .startingWith()
      .find((one) => one.members.some(({ invitation }) => invitation === invitations[0]))?.id;
  if (steps.length + rest.steps.length === 0) return { campaign: id, invitations, skipped, notes: rest.warnings };

  const changes = members.flatMap(({ change }) => change ?? []);
  const proposal: Proposal = {
    title: campaign?.title ?? 'Sign again what an ended key signed',
    summary:
      request.kind === 'renew'
        ? `${identity.name} offers to extend ${plural(offers.length, 'accreditation')}${untilText(request)}, each with the scope that it has.`
        : `${identity.name} signs these again with its present key, on unchanged terms.`,
    changes: [
      ...firstOf(changes, CHANGES_SHOWN, (more) => ({ subject: `And ${more} more`, after: 'In the same way' })),
      ...rest.changes,
    ],
    warnings: [...warningsOf(request, offers, skipped), ...rest.warnings],
    steps: [...steps, ...rest.steps],
    result: { ...mark, campaign: id ?? null },
    exclusive,
  };
  return { proposal, campaign: id, invitations, skipped, notes: [] };
}
