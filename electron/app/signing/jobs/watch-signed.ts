import { service, type Context, type Task } from '@app/workspace/context';
import { outbox } from '@app/workspace/stores/outbox';
import { hasCode, TrustdeskError } from '@shared/errors/index';
import type { StepRow } from '@store/outbox-store';
import { tryLock } from '@store/process-lock';
import { accountLock, jobLock, planOf, receiptOf, stopJob, storedJob, storedStep, updateStep } from './outbox';
import { isSigned, lookForReceipt, lostItsNonce, nonceIsSpent, type SignedRow } from './outcome';
import { timeouts } from './timeouts';
import { finishMined, revertError } from './transaction-step';
import { prepareWrite } from './write';

const LONGEST_GAP_MS = 10 * 60 * 1000;

const lastLooks = service(() => new Map<string, number>());

/** A nonce may stay unspent for ever, so the longer nothing has happened, the more seldom the ledger is asked. */
function isDue(context: Context, { hash, updatedAt }: SignedRow): boolean {
  const now = context.now().getTime();
  const gap = Math.min((now - Date.parse(updatedAt)) / 10, LONGEST_GAP_MS);
  if (now - (lastLooks(context).get(hash) ?? 0) < gap) return false;
  lastLooks(context).set(hash, now);
  return true;
}

async function settle(context: Context, row: SignedRow, { signal }: Task): Promise<StepRow> {
  const mined = await lookForReceipt(context, row, signal);
  if (mined) return mined;
  if (await lostItsNonce(context, row, signal)) return updateStep(context, row, { stage: 'dropped', watched: 0 });
  if (!(await nonceIsSpent(context, row, signal))) return row;
  // Two looks, well apart: the receipt may only be late.
  if (row.stage !== 'dropped') return updateStep(context, row, { stage: 'dropped' });
  const settled = context.now().getTime() - Date.parse(row.updatedAt) > timeouts(context).miningMs;
  return settled ? updateStep(context, row, { watched: 0 }) : row;
}

async function lookAgain(context: Context, watched: SignedRow, task: Task): Promise<void> {
  const job = storedJob(context, watched.jobId);
  let row = storedStep(context, watched);
  const step = planOf(row);
  if (job.state === 'running' || step.kind !== 'transaction' || !isSigned(row) || !row.watched) return;
  if (!row.receiptJson) row = await settle(context, row, task);
  const receipt = receiptOf(row);
  if (!receipt) return;

  const write = prepareWrite(context, job, step, task);
  const stop = (error: TrustdeskError): void => stopJob(context, job.id, error);
  if (!receipt.succeeded) return stop(revertError(write, receipt));
  try {
    await finishMined(write, row, receipt);
  } catch (error) {
    if (hasCode(error, 'WRITE_UNSEEN')) return stop(error);
    throw error;
  }
  if (row.position + 1 === job.stepCount) outbox(context).setState(job.id, 'done', context.now().toISOString());
  else {
    const remedy = 'Run the remaining steps with `trustdesk tx retry`.';
    stop(new TrustdeskError('JOB_STATE', `"${step.title}" was mined after the job had stopped.`, { remedy }));
  }
  const title = `A transaction of ${job.state === 'abandoned' ? 'an abandoned' : 'a stopped'} job was mined`;
  context.emit({ type: 'notice', title, body: step.title });
  context.emit({ type: 'changed' });
}

/** Learns what became of the transactions of stopped and abandoned jobs. It signs and sends nothing. */
export async function watchSigned(context: Context, task: Task, { sparingly = false } = {}): Promise<void> {
  for (const row of outbox(context).watchedSteps().filter(isSigned)) {
    if (storedJob(context, row.jobId).state === 'running' || (sparingly && !isDue(context, row))) continue;
    const releaseJob = tryLock(jobLock(context, row.jobId));
    const releaseAccount = releaseJob && tryLock(accountLock(context, row.sender));
    try {
      if (releaseAccount) await lookAgain(context, row, task);
    } finally {
      releaseAccount?.();
      releaseJob?.();
    }
  }
}
