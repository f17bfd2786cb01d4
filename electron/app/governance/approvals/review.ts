import { named } from '@app/mirror/names/named';
import { reviewOf } from '@app/signing/jobs/propose';
import { actionTitle, isHelper } from '@app/signing/steps/action-titles';
import type { Names } from '@app/signing/steps/names';
import { writeTitle } from '@app/signing/steps/write-titles';
import type { Context } from '@app/workspace/context';
import type { ActionStep } from '@app/workspace/steps';
import type { Impact } from '@shared/chain';
import { lossText, nameAndDid } from '@shared/chain-words';
import { effectsOf } from '@shared/endings';
import { TrustdeskError } from '@shared/errors/index';
import type { Change, Review } from '@shared/review';
import { plural } from '@shared/text';
import { CUT_OFF, fateOf, impactWarnings } from '../revoke/impact';
import { unknownContracts } from './binding';
import { describeAction } from './describe-action';
import { describeWrite } from './describe-write';
import type { Reading } from './facts';
import type { ProposalBody } from './proposal-file';

const WHILE_SUSPENDED = ' while the suspension lasts';

function impactChanges({ affected }: Impact, term = ''): Change[] {
  return affected
    .filter(({ orphan }) => orphan)
    .map((orphan) => ({
      subject: nameAndDid(orphan),
      before: orphan.invited ? 'Invited' : 'Trusted',
      after: fateOf(orphan, CUT_OFF + term),
    }));
}

function requireTitle(step: ActionStep, names: Names): string {
  const title = actionTitle(step, names);
  if (title) return title;
  const message = `This Trustdesk cannot say what the step ${step.action} does.`;
  throw new TrustdeskError('PROPOSAL_INVALID', message, { remedy: 'Update Trustdesk.' });
}

/** Of the proposer's words it repeats only the reason. All else comes from the steps and from `reading`. */
export function reviewFromSteps(context: Context, body: ProposalBody, reading: Reading): Review {
  const { impact, suspension } = reading;
  const known = { ...reading, credentials: body.credentials, who: (did: string) => nameAndDid(named(context, did)) };
  const steps = body.steps.map((step) => ({
    ...step,
    title: step.kind === 'action' ? requireTitle(step, known) : writeTitle(step, known),
    ...(step.signer && {
      signer: { did: step.signer.did, name: named(context, step.signer.did).name ?? 'Organisation' },
    }),
  }));
  const effects = steps.map((step) =>
    step.kind === 'action' ? describeAction(known, step) : describeWrite(known, step),
  );
  const [first = 'Nothing', ...others] = steps.filter((step) => !isHelper(step)).map(({ title }) => title);
  const title = others.length > 0 ? `${first}, and ${plural(others.length, 'more step')}` : first;
  const loss = (impact ? ` ${lossText(impact)}` : '') + (suspension ? ` ${lossText(suspension, WHILE_SUSPENDED)}` : '');
  const statesEnding = steps.some((step) => step.kind === 'action' && step.action === 'endings.draftDocument');
  const review = reviewOf(
    context,
    body.id,
    {
      title,
      summary: `${title}.${loss}`,
      reason: body.reason,
      steps,
      changes: [
        ...effects.flatMap(({ changes = [] }) => changes),
        ...(impact ? impactChanges(impact) : []),
        ...(impact && !statesEnding ? effectsOf('revoked') : []),
        ...(suspension ? impactChanges(suspension, WHILE_SUSPENDED) : []),
      ],
      warnings: [
        ...new Set(effects.flatMap(({ warnings = [] }) => warnings)),
        ...(impact ? impactWarnings(impact) : []),
        ...unknownContracts(context, body),
      ],
    },
    Infinity,
  );
  return {
    ...review,
    network: { ...review.network, chainId: body.network.chainId },
    steps: review.steps.map((shown, index) => {
      const step = steps[index];
      return step?.kind === 'transaction' ? { ...shown, contract: body.contracts[step.call.service] } : shown;
    }),
  };
}
