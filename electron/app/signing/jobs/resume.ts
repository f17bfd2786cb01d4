import { setTimeout as sleep } from 'node:timers/promises';
import { networkHttp } from '@app/mirror/clients';
import { CLOSING, type Context, type Task } from '@app/workspace/context';
import { explainError } from '@app/workspace/explain-error';
import { outbox } from '@app/workspace/stores/outbox';
import type { Job } from '@shared/api/jobs';
import { TrustdeskError } from '@shared/errors/index';
import { DAY_MS } from '@shared/time';
import type { JobRow } from '@store/outbox-store';
import { finishJob } from './approve';
import { isInterrupted, jobById } from './describe-job';
import { stopJob } from './outbox';
import { watchSigned } from './watch-signed';

const APPROVAL_LIFE_MS = DAY_MS;
const ROUND_MS = 2000;
const LONGEST_ROUND_MS = 60_000;

async function resumeOne(context: Context, { id, updatedAt }: JobRow, task: Task): Promise<Job> {
  if (context.now().getTime() - Date.parse(updatedAt) > APPROVAL_LIFE_MS) {
    const error = new TrustdeskError('JOB_STATE', 'The job was interrupted more than a day ago, so it waits for you.', {
      remedy:
        'If it is still wanted, retry it with `trustdesk tx retry`. If not, abandon it with `trustdesk tx abandon`.',
    });
    stopJob(context, id, error);
    context.emit({ type: 'changed' });
    return jobById(context, id);
  }
  try {
    return await finishJob(context, id, task);
  } catch (error) {
    if (task.signal.aborted) throw error;
    // With locked keys or without a network it stays interrupted, and has no error of its own.
    return { ...jobById(context, id), error: explainError(error).toJSON() };
  }
}

/** Finishes the jobs whose process died, oldest first, and gives each as it then stands. */
export async function resumeJobs(context: Context, task: Task, watching?: { sparingly: boolean }): Promise<Job[]> {
  const resumed: Job[] = [];
  for (const job of outbox(context).jobsIn('running')) {
    if (isInterrupted(context, job)) resumed.push(await resumeOne(context, job, task));
  }
  try {
    await watchSigned(context, task, watching);
  } catch (error) {
    if (explainError(error).kind !== 'unavailable') throw error;
  }
  return resumed;
}

/** For as long as the context is open: resumes interrupted jobs, and watches what was signed. */
export function keepJobsMoving(context: Context): void {
  const controller = new AbortController();
  const task: Task = { signal: controller.signal, progress: () => undefined };

  const round = async (): Promise<boolean> => {
    const jobs = await resumeJobs(context, task, { sparingly: true });
    for (const { state, title } of jobs.filter((job) => job.state !== 'interrupted')) {
      const outcome = state === 'done' ? 'is now done' : 'needs you';
      context.emit({ type: 'notice', title: `An interrupted job ${outcome}`, body: title });
    }
    return jobs.every(({ state }) => state !== 'interrupted');
  };

  const keepGoing = async (): Promise<void> => {
    for (let pause = ROUND_MS; !task.signal.aborted;) {
      // The Activity screen meets the same fault when it reads, and explains it there.
      const unhindered = await round().catch(() => false);
      pause = unhindered ? ROUND_MS : Math.min(pause * 2, LONGEST_ROUND_MS);
      await sleep(pause, undefined, { signal: task.signal, ref: false }).catch(() => undefined);
    }
  };

  // Cleanups run last first: the connections and the database must outlast the loop.
  networkHttp(context);
  const loop = keepGoing();
  context.onClose(() => {
    controller.abort(CLOSING);
    return loop;
  });
}
