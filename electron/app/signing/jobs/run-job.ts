import { rm } from 'node:fs/promises';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { CLOSING, type Context, type Task } from '@app/workspace/context';
import { explainError } from '@app/workspace/explain-error';
import type { JobToClear } from '@app/workspace/hooks';
import { FinalError } from '@app/workspace/steps';
import { outbox } from '@app/workspace/stores/outbox';
import { TrustdeskError } from '@shared/errors/index';
import type { JobRow, StepRow } from '@store/outbox-store';
import { withLock } from '@store/process-lock';
import { currentJob } from '../journal';
import { clearanceFor, currentClearance } from '../teams/gate';
import { assertNotAbandoned, hasEnded, jobLock, planOf, storedJob, storedStep } from './outbox';
import { isSigned } from './outcome';
import { checkAgain, noteBase } from './overtaken';
import { PinNeeded } from './sign-step';
import { runTransaction } from './transaction-step';
import { prepareWrite, runAction } from './write';

/** Runs `work` as the job's only runner. The lock's file goes once the job has ended, since nobody runs it again. */
export async function asRunner<T>(context: Context, id: string, task: Task, work: () => Promise<T>): Promise<T> {
  const file = jobLock(context, id);
  try {
    return await withLock(file, task.signal, work, () => task.progress({ message: 'Another process runs this job' }));
  } finally {
    const job = outbox(context).job(id);
    // Windows keeps a file that another process has open. An empty one does no harm.
    if (!job || hasEnded(job)) await rm(file, { force: true }).catch(() => undefined);
  }
}

async function runStep(context: Context, job: JobRow, row: StepRow, task: Task): Promise<void> {
  const step = planOf(row);
  task.progress({ message: step.title, done: row.position, total: job.stepCount });
  if (step.kind === 'transaction') return runTransaction(prepareWrite(context, job, step, task), row, task);
  await noteBase(context, row, task.signal);
  const output = await runAction(context, job, step, task);
  const updatedAt = context.now().toISOString();
  outbox(context).finishStep({ ...row, stage: 'done', outputJson: JSON.stringify(output ?? null), updatedAt });
}

function explainStop(context: Context, job: JobRow, thrown: unknown, { signal }: Task): TrustdeskError {
  if (!signal.aborted) return explainError(thrown);
  const { next, stepCount } = storedJob(context, job.id);
  const inFlight = outbox(context).step(job.id, next)?.watched ? ' One signed transaction may still be mined.' : '';
  return new TrustdeskError('CANCELLED', `Cancelled after ${next} of ${stepCount} steps.${inFlight}`, {
    remedy: 'Retry or abandon the job with `trustdesk tx`.',
  });
}

/**
 * A colleague may have written while the job stood still. So before a step that is not signed yet, its check runs again,
 * and a DID document is drafted again.
 */
async function resumePoint(context: Context, id: string, task: Task): Promise<number> {
  const job = storedJob(context, id);
  const [before, row] = [job.next - 1, job.next].map((position) => outbox(context).step(id, position));
  if (!before || !row || isSigned(row)) return job.next;
  await checkAgain(context, job, job.next, task);
  const step = planOf(row);
  const isDocument = step.kind === 'transaction' && step.call.kind === 'updateDocument';
  return isDocument && planOf(before).kind === 'action' ? job.next - 1 : job.next;
}

function jobToClear(context: Context, { id, stepCount }: JobRow, isNew: boolean): JobToClear {
  const rows = outbox(context).steps(id, 0, stepCount);
  const hasWritten = rows.some((row) => planOf(row).kind === 'transaction' && row.stage !== 'planned');
  return { id, steps: rows.map(planOf), moment: isNew || hasWritten ? 'running' : 'unbegun' };
}

/** Runs the remaining steps. It returns when the job is done or waits for a pin, and throws when it stops. */
export async function runSteps(context: Context, id: string, task: Task, { isNew = false } = {}): Promise<void> {
  const store = outbox(context);
  const job = storedJob(context, id);
  const now = (): string => context.now().toISOString();
  store.setState(id, 'running', now());
  try {
    const clearance = await currentJob.run(id, () =>
      clearanceFor(context, () => jobToClear(context, job, isNew), task),
    );
    let position = await resumePoint(context, id, task);
    while (position < job.stepCount) {
      task.signal.throwIfAborted();
      assertNotAbandoned(context, id);
      const row = storedStep(context, { jobId: id, position });
      await currentClearance.run(clearance, () => currentJob.run(id, () => runStep(context, job, row, task)));
      context.emit({ type: 'changed' });
      // Steps that wait for nothing would otherwise keep the console from answering.
      await nextTurn();
      // Time has passed if an earlier run signed the step, or if it lost its nonce and came back unfinished.
      const isFresh = !isSigned(row) && storedJob(context, id).next > position;
      position = isFresh ? position + 1 : await resumePoint(context, id, task);
    }
    store.setState(id, 'done', now());
  } catch (thrown) {
    if (thrown instanceof PinNeeded)
      return store.setState(id, 'waiting', now(), { pinJson: JSON.stringify(thrown.pin) });
    const error = explainStop(context, job, thrown, task);
    const state = error instanceof FinalError ? 'abandoned' : 'stopped';
    if (task.signal.reason !== CLOSING) store.setState(id, state, now(), { errorJson: JSON.stringify(error) });
    throw error;
  } finally {
    context.emit({ type: 'changed' });
  }
}
