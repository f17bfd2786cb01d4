import { journal } from '@app/signing/journal';
import { teamStore } from '@app/signing/teams/teams';
import type { Context } from '@app/workspace/context';
import type { Action, ActionRun } from '@app/workspace/steps';
import { knownIdentity } from '@app/workspace/stores/identities';
import { outbox } from '@app/workspace/stores/outbox';
import type { Permit, TeamChange } from '@shared/approvals';
import { TrustdeskError } from '@shared/errors/index';
import { changedTeam, teamOf } from './change-team';
import { digestOf } from './proposal-file';
import { beginWatch } from './sent-elsewhere';

const PERMIT_LIFE_MS = 60 * 60 * 1000;

export type TeamOrder = TeamChange & { did: string; revision: number };
export type PermitOrder = { did: string; permit: Permit };

async function changeTeam(context: Context, order: TeamOrder, { jobId, why }: ActionRun) {
  const identity = knownIdentity(context, order.did);
  const store = teamStore(context);
  store.atomically(() => {
    const team = teamOf(context, identity);
    if (team.changedBy === jobId) return;
    if (team.revision !== order.revision)
      throw new TrustdeskError('PROPOSAL_STALE', `The team of ${identity.name} has changed since this was reviewed.`);
    const next = { ...changedTeam(context, team, order), changedBy: jobId };
    const what = outbox(context).job(jobId)?.title ?? why;
    journal(context).record({ kind: 'team', signer: identity, keyId: '', what, why, digest: digestOf(next) });
    store.saveTeam(next);
  });
  await beginWatch(context, teamOf(context, identity));
}

async function permit(context: Context, { did, permit }: PermitOrder) {
  teamStore(context).grantPermit(did, permit, new Date(context.now().getTime() + PERMIT_LIFE_MS).toISOString());
}

export const actions = { 'approvals.changeTeam': changeTeam, 'approvals.permit': permit } satisfies Record<
  string,
  Action
>;
