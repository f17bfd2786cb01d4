import { rmSync } from 'node:fs';
import { service, type Context, type Task } from '@app/workspace/context';
import { outbox } from '@app/workspace/stores/outbox';
import type { JobRow } from '@store/outbox-store';
import { lockIn, tryLock, type Release } from '@store/process-lock';
import { hasBegun, planOf, receiptOf } from './outbox';
import { proposalOf } from './propose';
import { showsNow } from './transaction-step';
import { prepareWrite } from './write';

// A job bears the digest of the command that approved it, until that command has handed over its result. While the
// command lives it holds a lock, so that the same command in a second terminal does not take the job for its own.

const lockFile = ({ dataFolder }: Context, id: string): string => lockIn(dataFolder, `command-${id}`);

const claims = service((context) => {
  const held = new Map<string, Release>();
  context.onClose(() => held.forEach((release) => release()));
  return held;
});

function claim(context: Context, id: string): boolean {
  const release = tryLock(lockFile(context, id));
  if (release) claims(context).set(id, release);
  return release !== undefined;
}

function disown(context: Context, id: string): void {
  outbox(context).clearCommand(id);
  claims(context).get(id)?.();
  claims(context).delete(id);
  rmSync(lockFile(context, id), { force: true });
}

/** The job that this review becomes is the command's own. */
export function claimReview(context: Context, reviewId: string, command: string): void {
  proposalOf(context, reviewId).command = command;
  claim(context, reviewId);
}

/** The command has ended well, so typing it again asks for new work. */
export function releaseJobs(context: Context): void {
  for (const id of claims(context).keys()) disown(context, id);
}

/** What was undone since, such as a revocation by a reinstatement, has to be done again. */
async function stillInEffect(context: Context, job: JobRow, task: Task): Promise<boolean> {
  const row = outbox(context).lastMinedStep(job.id);
  const [step, receipt] = row ? [planOf(row), receiptOf(row)] : [];
  return step?.kind !== 'transaction' || !receipt || showsNow(prepareWrite(context, job, step, task), receipt);
}

async function isWorthTakingUp(context: Context, job: JobRow, doneWithinMs: number, task: Task): Promise<boolean> {
  if (job.state !== 'done') return job.state !== 'abandoned' && hasBegun(context, job);
  const isRecent = context.now().getTime() - Date.parse(job.updatedAt) <= doneWithinMs;
  return isRecent && stillInEffect(context, job, task);
}

/** The id of the job that an earlier run of this very command left behind. It is this run's from now on. */
export async function claimEarlierJob(context: Context, command: string, doneWithinMs: number, task: Task) {
  for (const { id } of outbox(context).jobsOfCommand(command)) {
    if (!claim(context, id)) continue;
    // Its command may have ended well between the listing and the lock.
    const job = outbox(context).job(id);
    if (job?.command && (await isWorthTakingUp(context, job, doneWithinMs, task))) return id;
    disown(context, id);
  }
  return undefined;
}
