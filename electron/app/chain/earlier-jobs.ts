import type { NamedDid } from '@shared/chain';
import { nameOf } from '@shared/chain-words';
import { TrustdeskError } from '@shared/errors/index';
import type { JobRow, StoredState } from '@store/outbox-store';
import type { Context } from '../context';
import { hasMark, outbox, planOf } from '../jobs/outbox';
import type { Proposal } from '../jobs/proposal';
import type { InvitationOrder } from './invitations/write-invitation';

/** Goes into a job's result, by which a later run knows the job. */
export type JobMark = {
  operation: 'apply' | 'invite' | 'accept' | 'issue' | 'revoke' | 'suspend' | 'transfer';
  as?: string;
  did?: string;
  digest?: string;
};

const UNFINISHED: StoredState[] = ['running', 'waiting', 'stopped'];

function jobsMarked(context: Context, mark: Partial<JobMark>, states: StoredState[]): JobRow[] {
  return states.flatMap((state) => outbox(context).jobsIn(state)).filter((job) => hasMark(job, mark));
}

/** Call it before reading the registry: what another window or command approves from then on outdates the plan. */
export function exclusively(context: Context, mark: JobMark): Proposal['exclusive'] {
  return { mark, afterJob: outbox(context).lastJobNumber() };
}

/** A job that has written something, or may yet, and would write it again if the same work were started anew. */
function unfinishedJobs(context: Context, mark: JobMark): JobRow[] {
  return jobsMarked(context, mark, UNFINISHED).filter(
    ({ id, next, state }) => state === 'running' || next > 0 || outbox(context).step(id, 0)?.watched === 1,
  );
}

export function inTheWay({ id, title }: JobRow, why = ''): TrustdeskError {
  const short = id.slice(0, 8);
  return new TrustdeskError('JOB_STATE', `The earlier job "${title}" is not finished${why}.`, {
    remedy: `Finish it with \`trustdesk tx retry ${short}\`, or give it up with \`trustdesk tx abandon ${short}\`.`,
  });
}

export function assertNoneUnfinished(context: Context, mark: JobMark): void {
  const [job] = unfinishedJobs(context, mark);
  if (job) throw inTheWay(job);
}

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
