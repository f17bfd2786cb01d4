import type { Context } from '@app/workspace/context';
import { outbox } from '@app/workspace/stores/outbox';
import type { Task } from '@shared/progress';
import { withLock } from '@store/process-lock';
import { hasMark, jobLock } from './outbox';

/** The registry does not show yet what a running job is about to write, so a plan for the same work waits for it. */
export async function awaitRunningJobs(context: Context, mark: Record<string, string | undefined>, task: Task) {
  for (const job of outbox(context).jobsIn('running')) {
    if (!hasMark(job, mark)) continue;
    const onWait = (): void => task.progress({ message: `Waiting for the job "${job.title}"` });
    await withLock(jobLock(context, job.id), task.signal, () => Promise.resolve(), onWait);
  }
}
