import type { Context, Task } from '@app/workspace/context';
import { outbox } from '@app/workspace/stores/outbox';
import type { Intent } from '@ebsi/intents';
import { intentOf } from '@ebsi/writing/calls';
import { TrustdeskError } from '@shared/errors/index';
import type { JobRow, StepRow } from '@store/outbox-store';
import { withLock } from '@store/process-lock';
import type { Proposal } from '../proposal';
import { hasBegun, hasMark, jobLock, planOf, unendedJobs, withOutputs } from './outbox';

/** Goes into a job's result, by which a later run knows the job. */
export type JobMark = {
  operation: 'apply' | 'invite' | 'accept' | 'issue' | 'revoke' | 'suspend' | 'transfer';
  as?: string;
  did?: string;
  digest?: string;
};

/** Call it before reading the registry: what another window or command approves from then on outdates the plan. */
export function exclusively(context: Context, mark: JobMark): Proposal['exclusive'] {
  return { mark, afterJob: outbox(context).lastJobNumber() };
}

export function unfinishedJobs(context: Context, mark: JobMark): JobRow[] {
  return unendedJobs(context).filter((job) => hasMark(job, mark) && hasBegun(context, job));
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

/** The registry does not show yet what a running job is about to write, so a plan for the same work waits for it. */
export async function awaitRunningJobs(context: Context, mark: Record<string, string | undefined>, task: Task) {
  for (const job of outbox(context).jobsIn('running')) {
    if (!hasMark(job, mark)) continue;
    const onWait = (): void => task.progress({ message: `Waiting for the job "${job.title}"` });
    await withLock(jobLock(context, job.id), task.signal, () => Promise.resolve(), onWait);
  }
}

/** Of a transaction step that its job has reached. Undefined for any other kind of step. */
function storedIntent(context: Context, row: StepRow): Intent | undefined {
  const step = planOf(row);
  if (step.kind !== 'transaction') return undefined;
  return intentOf({ ...step.call, args: withOutputs(context, row.jobId, step.call.args) });
}

/** What this workspace has had mined that names a DID or a key's id, oldest first. */
export function minedIntents(context: Context, naming: string): Intent[] {
  return outbox(context)
    .minedStepsNaming(naming)
    .flatMap((row) => storedIntent(context, row) ?? []);
}
