import { TrustdeskError } from '@shared/errors/index';
import type { JobRow, StoredState } from '@store/outbox-store';
import { isObject, parseJson } from '@trust/json';
import type { Context } from '../context';
import { outbox, planOf } from '../jobs/outbox';

/** Goes into a job's result, by which a later run knows the job. */
export type JobMark = { operation: 'apply' | 'invite' | 'accept' | 'issue'; as: string; did?: string; digest?: string };

function jobsMarked(context: Context, mark: JobMark, states: StoredState[]): JobRow[] {
  return states
    .flatMap((state) => outbox(context).jobsIn(state))
    .filter(({ resultJson }) => {
      const result = parseJson(resultJson ?? '');
      return isObject(result) && Object.entries(mark).every(([key, value]) => result[key] === value);
    });
}

/** A job that has written something, or may yet, and would write it again if the same work were started anew. */
export function unfinishedJob(context: Context, mark: JobMark): JobRow | undefined {
  return jobsMarked(context, mark, ['running', 'waiting', 'stopped']).find(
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
