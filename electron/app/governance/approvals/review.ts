import { named } from '@app/mirror/names/named';
import { reviewOf } from '@app/signing/jobs/propose';
import { HELPERS } from '@app/signing/teams/acts';
import type { Context } from '@app/workspace/context';
import type { Impact } from '@shared/chain';
import { nameAndDid, nameOf } from '@shared/chain-words';
import { effectsOf } from '@shared/endings';
import type { Change, Review } from '@shared/review';
import { plural } from '@shared/text';
import { impactWarnings } from '../revoke/impact';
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
      after: `Cut off from the root${term}${orphan.through ? `; still trusted through ${nameOf(orphan.through)}` : ''}`,
    }));
}

const lossText = ({ counts: { loses, keeps } }: Impact, term = ''): string =>
  ` ${plural(loses, 'organisation loses', 'organisations lose')} trust${term}, and ${plural(keeps, 'keeps', 'keep')} it by another path.`;

/** Of the proposer's words it repeats only the reason. All else comes from the steps and from `reading`. */
export function reviewFromSteps(context: Context, body: ProposalBody, reading: Reading): Review {
  const { impact, suspension } = reading;
  const known = { ...reading, credentials: body.credentials, who: (did: string) => nameAndDid(named(context, did)) };
  const effects = body.steps.map((step) =>
    step.kind === 'action' ? describeAction(known, step) : describeWrite(known, step),
  );
  const steps = body.steps.map((step, index) => ({
    ...step,
    title: effects[index]?.title ?? '',
    ...(step.signer && {
      signer: { did: step.signer.did, name: named(context, step.signer.did).name ?? 'Organisation' },
    }),
  }));
  const [first = 'Nothing', ...others] = steps
    .filter((step) => step.kind === 'transaction' || !HELPERS[step.action])
    .map(({ title }) => title);
  const title = others.length > 0 ? `${first}, and ${plural(others.length, 'more step')}` : first;
  const loss = (impact ? lossText(impact) : '') + (suspension ? lossText(suspension, WHILE_SUSPENDED) : '');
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
