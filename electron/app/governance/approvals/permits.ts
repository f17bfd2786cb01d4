import { actionStep, type Proposal } from '@app/signing/proposal';
import { teamsOver } from '@app/signing/teams/teams';
import type { Context } from '@app/workspace/context';
import { inEachWorkspace } from '@app/workspace/stores/each-workspace';
import type { Permit } from '@shared/approvals';
import { TrustdeskError } from '@shared/errors/index';
import type { Identity } from '@shared/identity';

/** Without an identity it is for all of them, on every network. */
export function permitProposal(context: Context, permit: Permit, identity?: Identity): Proposal {
  const identities = identity ? [identity] : inEachWorkspace(context.home, (store) => store.list()).flat();
  const teams = new Map(
    identities
      .flatMap((one) => teamsOver(context, one.did, one))
      .filter(({ members }) => members.length > 0)
      .map(({ did, name }) => [did, name]),
  );
  if (teams.size === 0) {
    throw new TrustdeskError('INVALID_INPUT', 'No team has a say in this.', { remedy: 'Do it without a proposal.' });
  }
  const names = [...teams.values()].join(', ');
  const title = permit === 'backup' ? `Allow a backup of the keys of ${names}` : `Allow ${names} to sign a snapshot`;
  return {
    title,
    summary: `${title}, once, within an hour of executing this.`,
    steps: [...teams.keys()].map((did) => actionStep('approvals.permit', { did, permit })),
    result: { permit },
  };
}
