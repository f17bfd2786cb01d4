import { AsyncLocalStorage } from 'node:async_hooks';
import type { Context, Task } from '@app/workspace/context';
import type { Clearance, JobToClear } from '@app/workspace/hooks';
import { requiredFor, type Permit, type Team } from '@shared/approvals';
import { TrustdeskError } from '@shared/errors/index';
import type { Identity } from '@shared/identity';
import { plural } from '@shared/text';
import { hasTeamStore, teamsOver, teamStore } from './teams';

export const currentClearance = new AsyncLocalStorage<Clearance>();

export function approvalsNeeded({ name }: Team, required: number, what = 'This'): TrustdeskError {
  return new TrustdeskError(
    'APPROVALS_NEEDED',
    `${what} needs ${plural(required, 'approval')} from the team of ${name}, so it was not done.`,
  );
}

/** Only the handover file can tell a successor's workspace which rule its keys are under. */
export function assertHandedOver({ name, awaitsHandover }: Team): void {
  if (!awaitsHandover) return;
  throw new TrustdeskError(
    'HANDOVER_UNFINISHED',
    `The new keys of ${name} sign nothing before the handover's last step.`,
  );
}

/** Uses up one permit of each team that asks for one, or none of them. */
export function usePermits(context: Context, identities: readonly Identity[], permit: Permit): void {
  const act = permit === 'snapshot' ? permit : 'other';
  const over = identities.flatMap((identity) => teamsOver(context, identity.did, identity));
  const teams = new Map(over.filter((team) => requiredFor(team, act) > 0).map((team) => [team.did, team]));
  if (teams.size === 0) return;
  const store = teamStore(context);
  store.atomically(() => {
    for (const team of teams.values()) {
      if (!store.usePermit(team.did, permit, context.now().toISOString()))
        throw approvalsNeeded(team, requiredFor(team, act), permit === 'backup' ? 'A backup' : 'Signing a snapshot');
    }
  });
}

/** Stands before every signature of an identity. Outside a job that has met its rule, a ruled key signs nothing. */
export function assertMaySign(context: Context, identity: Identity, permit?: Permit): void {
  const teams = teamsOver(context, identity.did, identity);
  teams.forEach(assertHandedOver);
  if (permit) return usePermits(context, [identity], permit);
  for (const team of teams) {
    const required = requiredFor(team, 'other');
    if (required > 0 && currentClearance.getStore()?.get(team.did) !== team.revision)
      throw approvalsNeeded(team, required, `A signature by ${identity.name}`);
  }
}

/** Holds a job against the rules. A workspace that has never had a team loads none of that code. */
export async function clearanceFor(context: Context, job: () => JobToClear, task: Task): Promise<Clearance> {
  return hasTeamStore(context.home) ? context.ports.hooks.clearJob(context, job(), task) : new Map();
}
