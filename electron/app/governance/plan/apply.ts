import type { JobMark } from '@app/signing/jobs/earlier-jobs';
import { actionStep, type Proposal } from '@app/signing/proposal';
import type { Context, Task } from '@app/workspace/context';
import type { PlanAction } from '@shared/chain';
import { nameAndDid } from '@shared/chain-words';
import { effectsOf } from '@shared/endings';
import { describeParticulars } from '@shared/names';
import type { Change, Json } from '@shared/review';
import { plural } from '@shared/text';
import { revokeSteps } from '../accreditations/write-access';
import { firstWarnings } from '../grant/offer';
import { assertNoneLeftToInvite } from '../invitations/earlier-orders';
import { closingSteps } from '../revoke/closing';
import { assessImpact, finalityWarnings, impactWarnings } from '../revoke/impact';
import { grantsOf, type WorkedPlan } from './make-plan';

const CHANGES_SHOWN = 50;

const NOUNS = {
  accredit: 'new accreditation',
  renew: 'renewal',
  rename: 'new name',
  reinstate: 'reinstatement',
  revoke: 'revocation',
};

function changeOf(planned: PlanAction, signed?: string): Change {
  const { action, summary } = planned;
  const subject = nameAndDid(planned);
  if (action === 'revoke') return { subject, before: summary, after: 'Revoked' };
  return {
    subject,
    before: { accredit: undefined, renew: 'An earlier term', rename: undefined, reinstate: 'Revoked' }[action],
    after: action === 'rename' || !signed ? summary : `${summary}; published as ${signed}`,
  };
}

export async function applyProposal(
  context: Context,
  worked: WorkedPlan,
  fileName: string,
  task: Task,
): Promise<Proposal> {
  const { plan, access, offers, revocations, entries } = worked;
  const { actor } = access;
  assertNoneLeftToInvite(context, actor.did, grantsOf(plan));
  const counts = Object.entries(NOUNS).flatMap(([kind, noun]) => {
    const count = plan.actions.filter(({ action }) => action === kind).length;
    return count > 0 ? [plural(count, noun)] : [];
  });

  const warnings = firstWarnings(offers.flatMap((offer) => offer.warnings));
  const published = offers.filter(({ particulars }) => describeParticulars(particulars)).length;
  if (published > 0) {
    warnings.unshift(
      `The legal names, identifiers and decisions in ${plural(published, 'accreditation')} become public on the ledger, and cannot be erased. Contacts and other columns stay here.`,
    );
  }
  const secrets = offers.filter(({ secret }) => secret).length;
  if (secrets > 0) {
    warnings.unshift(
      `${plural(secrets, 'invitation')} will be secret: whoever holds one can register that DID with keys of their own.`,
    );
  }
  if (revocations.length > 0) {
    const { impact } = await assessImpact(context, access, actor, revocations, task);
    warnings.push(...finalityWarnings(context), ...impactWarnings(impact));
  }
  // What takes trust away, or gives it back, must not be lost below a long list of new issuers.
  const weight = ({ action }: PlanAction): number =>
    ['revoke', 'reinstate', 'rename', 'renew', 'accredit'].indexOf(action);
  const signed = new Map(offers.map(({ invitation, particulars }) => [invitation, describeParticulars(particulars)]));
  const changes = plan.actions
    .toSorted((a, b) => weight(a) - weight(b))
    .slice(0, CHANGES_SHOWN)
    .map((planned) => changeOf(planned, signed.get(planned.invitation ?? '')));
  const hidden = plan.actions.length - changes.length;
  if (hidden > 0) changes.push({ subject: `And ${hidden} more`, after: 'As the plan lists them' });
  if (revocations.length > 0)
    changes.push(...effectsOf('revoked').map((effect) => ({ ...effect, after: `Of those revoked: ${effect.after}` })));

  const mark: JobMark = { operation: 'apply', as: actor.did };
  return {
    title: `Apply ${fileName}`,
    summary: [
      offers.length + revocations.length > 0 && `${actor.name} signs ${new Intl.ListFormat('en-GB').format(counts)}.`,
      entries.length > 0 && `The private directory gains or updates ${plural(entries.length, 'entry', 'entries')}.`,
    ]
      .filter(Boolean)
      .join(' '),
    changes,
    warnings,
    confirmText: plan.actions.some(({ action }) => action === 'revoke' || action === 'reinstate')
      ? actor.name
      : undefined,
    reason: worked.decisions.size > 0 ? `Apply ${fileName}. ${[...worked.decisions].join('; ')}` : undefined,
    steps: [
      ...(entries.length > 0 ? [actionStep('directory.keep', { entries } as unknown as Json)] : []),
      ...offers.flatMap(({ steps }) => steps),
      ...revokeSteps(context, access, revocations),
      ...(await closingSteps(context, revocations)),
    ],
    result: {
      ...mark,
      actions: plan.actions.length,
      revoked: revocations.map(({ attributeId }) => attributeId),
      reinstated: offers.flatMap(({ purpose, attributeId }) => (purpose === 'reinstate' && attributeId) || []),
    },
    exclusive: worked.exclusive,
  };
}
