import { inTheWay, unfinishedJobs } from '@app/signing/jobs/earlier-jobs';
import { hasMark, planOf } from '@app/signing/jobs/outbox';
import type { Context } from '@app/workspace/context';
import { outbox } from '@app/workspace/stores/outbox';
import type { NamedDid } from '@shared/chain';
import { nameOf } from '@shared/chain-words';
import type { JobRow } from '@store/outbox-store';
import type { InvitationOrder } from './write-invitation';

function ordersOf(context: Context, { id, stepCount }: JobRow, from = 0): InvitationOrder[] {
  return outbox(context)
    .steps(id, from, stepCount)
    .map(planOf)
    .flatMap((step) =>
      step.kind === 'action' && step.action === 'chain.invite' ? [step.input as unknown as InvitationOrder] : [],
    );
}

/** An unfinished `apply` is left as it is, and stands in the way only of a second grant to the same organisation. */
export function leftToInvite(context: Context, inviter: string, invitees: readonly NamedDid[]) {
  for (const job of unfinishedJobs(context, { operation: 'apply', as: inviter })) {
    const left = new Set(ordersOf(context, job, job.next).map(({ invitee }) => invitee));
    const invitee = invitees.find(({ did }) => left.has(did));
    if (invitee) return { job, invitee };
  }
  return undefined;
}

export function assertNoneLeftToInvite(context: Context, inviter: string, invitees: readonly NamedDid[]): void {
  const left = leftToInvite(context, inviter, invitees);
  if (left) throw inTheWay(left.job, `, and has yet to invite ${nameOf(left.invitee)}`);
}

/** The workspace cannot open an invitation to a card, so the job that made one is the only record of all its terms. */
export function* invitationOrders(context: Context, inviter: string): Generator<InvitationOrder> {
  for (const job of outbox(context).jobsAfter(0)) if (hasMark(job, { as: inviter })) yield* ordersOf(context, job);
}
