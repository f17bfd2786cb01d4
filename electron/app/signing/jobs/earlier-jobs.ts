import type { Context } from '@app/workspace/context';
import { outbox } from '@app/workspace/stores/outbox';
import { TrustdeskError } from '@shared/errors/index';
import type { JobRow, StoredState } from '@store/outbox-store';
import type { Proposal } from '../proposal';
import { hasMark } from './outbox';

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
export function unfinishedJobs(context: Context, mark: JobMark): JobRow[] {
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
