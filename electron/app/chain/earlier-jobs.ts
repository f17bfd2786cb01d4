import { TrustdeskError } from '@shared/errors/index';
import type { JobRow, StoredState } from '@store/outbox-store';
import type { Context } from '../context';
import { hasMark, outbox, planOf } from '../jobs/outbox';
import type { Proposal } from '../jobs/proposal';
import type { InvitationOrder } from './invitations/write-invitation';

/** Goes into a job's result, by which a later run knows the job. */
export type JobMark = {
  operation: 'apply' | 'invite' | 'accept' | 'issue' | 'revoke';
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
export function unfinishedJob(context: Context, mark: JobMark): JobRow | undefined {
  return jobsMarked(context, mark, UNFINISHED).find(
    ({ id, next, state }) => state === 'running' || next > 0 || outbox(context).step(id, 0)?.watched === 1,
  );
}

export function assertNoneUnfinished(context: Context, mark: JobMark): void {
  const job = unfinishedJob(context, mark);
  if (!job) return;
  const id = job.id.slice(0, 8);
  throw new TrustdeskError('JOB_STATE', `The earlier job "${job.title}" is not finished.`, {
    remedy: `Finish it with \`trustdesk tx retry ${id}\`, or give it up with \`trustdesk tx abandon ${id}\`.`,
  });
}

/** The workspace cannot open an invitation to a card, so the job that made one is the only record of all its terms. */
export function* invitationOrders(context: Context, inviter: string): Generator<InvitationOrder> {
  for (const job of outbox(context).jobsAfter(0)) {
    if (!hasMark(job, { as: inviter })) continue;
    for (const step of outbox(context).steps(job.id, 0, job.stepCount).map(planOf)) {
      if (step.kind === 'action' && step.action === 'chain.invite') yield step.input as unknown as InvitationOrder;
    }
  }
}

/** A key without a purpose shows in no DID document, so only our own record tells that it was added. */
export function keysAddedEarlier(context: Context, did: string): string[] {
  return jobsMarked(context, { operation: 'accept', as: did }, ['waiting', 'stopped', 'abandoned'])
    .flatMap(({ id, stepCount }) => outbox(context).steps(id, 0, stepCount))
    .filter(({ stage }) => stage === 'mined' || stage === 'visible')
    .map(planOf)
    .flatMap((step) =>
      step.kind === 'transaction' && step.call.method === 'addVerificationMethod'
        ? [String(step.call.args.vMethodId)]
        : [],
    );
}
