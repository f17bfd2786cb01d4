import { unwatchedTask, type Context, type Task } from '@app/workspace/context';
import { confirmPin } from '@app/workspace/networks/pins';
import type { Step } from '@app/workspace/steps';
import { knownIdentity } from '@app/workspace/stores/identities';
import { outbox } from '@app/workspace/stores/outbox';
import { sameHex } from '@ebsi/transaction';
import type { Job } from '@shared/api/jobs';
import { TrustdeskError } from '@shared/errors/index';
import { ensureUnlocked } from '../identities/signers';
import type { Proposal } from '../proposal';
import { clearanceFor } from '../teams/gate';
import { jobById } from './describe-job';
import { hasEnded, hasMark, planOf, storedJob, storedStep, updateStep } from './outbox';
import { isSigned, lookForReceipt } from './outcome';
import { checkedChainId } from './pins';
import { openReviews, proposalOf, propose, signersOf } from './propose';
import { asRunner, runSteps } from './run-job';
import { UNSIGNED } from './send-step';

/** What would stop a job at once is found before it starts: locked keys, no network, another chain. */
async function assertReady(context: Context, steps: readonly Step[], { signal }: Task): Promise<void> {
  for (const { did } of signersOf(steps)) await ensureUnlocked(context, knownIdentity(context, did));
  const actions = new Set(steps.flatMap((step) => (step.kind === 'action' ? [step.action] : [])));
  for (const action of actions) await context.ports.hooks.findAction(action);
  if (steps.some(({ kind }) => kind === 'transaction')) await checkedChainId(context, signal);
}

function remainingSteps(context: Context, id: string): Step[] {
  const { next, stepCount } = storedJob(context, id);
  return outbox(context).steps(id, next, stepCount).map(planOf);
}

function assertNotOvertaken(context: Context, exclusive: Proposal['exclusive']): void {
  const rival =
    exclusive &&
    outbox(context)
      .jobsAfter(exclusive.afterJob)
      .find((job) => hasMark(job, exclusive.mark));
  if (!rival) return;
  throw new TrustdeskError(
    'REVIEW_EXPIRED',
    `"${rival.title}" was approved while this review was open, so nothing was signed.`,
    { remedy: 'Start again, to see what is still to do.' },
  );
}

/** Stores a review as a job and runs it. Until it is stored the review stays open, and nothing has been signed. */
export async function approve(
  context: Context,
  { reviewId: id, reason }: { reviewId: string; reason?: string },
  task: Task = unwatchedTask(),
): Promise<Job> {
  // A second click on the same button follows the first.
  if (outbox(context).job(id)) return finishJob(context, id, task);
  const { title, summary, steps, result, ...proposal } = proposalOf(context, id);
  await clearanceFor(context, () => ({ id, steps, moment: 'new' }), task);
  await assertReady(context, steps, task);
  await asRunner(context, id, task, async () => {
    if (outbox(context).job(id)) return;
    outbox(context).atomically(() => {
      assertNotOvertaken(context, proposal.exclusive);
      outbox(context).addJob(
        {
          id,
          title,
          summary,
          reason: reason?.trim() || (proposal.reason ?? null),
          signersJson: JSON.stringify(signersOf(steps)),
          resultJson: result === undefined ? null : JSON.stringify(result),
          gasPrice: proposal.gasPrice,
          command: proposal.command,
          createdAt: context.now().toISOString(),
        },
        steps.map((step) => ({ name: step.id ?? null, planJson: JSON.stringify(step) })),
      );
    });
    openReviews(context).delete(id);
    await runSteps(context, id, task, { isNew: true });
  });
  return outcomeOf(context, id);
}

function outcomeOf(context: Context, id: string): Job {
  const job = jobById(context, id);
  if (job.state === 'abandoned') throw new TrustdeskError('JOB_STATE', `The job "${job.title}" was abandoned.`);
  if (job.state === 'stopped' && job.error) throw TrustdeskError.fromJSON(job.error);
  return job;
}

/** For work that has been agreed to in another way, such as the sandbox's demo chain. It throws unless the job is done. */
export async function runProposal(context: Context, proposal: Proposal, task?: Task): Promise<Job> {
  const job = await approve(context, { reviewId: propose(context, proposal).id }, task);
  if (!job.pin) return job;
  throw new TrustdeskError('JOB_STATE', `The contract of ${job.pin.registry} is not pinned yet, so the job waits.`, {
    remedy: `Confirm it with \`trustdesk tx retry ${job.id.slice(0, 8)}\`.`,
  });
}

/** Waits for whoever runs a job, and takes over if that process has died. A job that has stopped stays stopped. */
export async function finishJob(context: Context, jobId: string, task: Task = unwatchedTask()): Promise<Job> {
  const { id } = storedJob(context, jobId);
  await asRunner(context, id, task, async () => {
    if (storedJob(context, id).state !== 'running') return;
    await assertReady(context, remainingSteps(context, id), task);
    await runSteps(context, id, task);
  });
  return outcomeOf(context, id);
}

/** A reverted step, or one whose nonce a stranger took, is signed anew. Any other keeps its bytes. */
async function replanIfDead(context: Context, id: string, { signal }: Task): Promise<void> {
  const { next, stepCount } = storedJob(context, id);
  if (next >= stepCount) return;
  const row = storedStep(context, { jobId: id, position: next });
  if (!isSigned(row) || row.watched || row.stage === 'mined') return;
  if (row.stage === 'reverted' || !(await lookForReceipt(context, row, signal))) updateStep(context, row, UNSIGNED);
}

export async function retryJob(context: Context, jobId: string, task: Task = unwatchedTask()): Promise<Job> {
  const { id } = storedJob(context, jobId);
  await asRunner(context, id, task, async () => {
    if (hasEnded(storedJob(context, id))) return;
    await assertReady(context, remainingSteps(context, id), task);
    await replanIfDead(context, id, task);
    await runSteps(context, id, task);
  });
  return outcomeOf(context, id);
}

export function confirmJobPin(
  context: Context,
  { jobId, chainId, contract }: { jobId: string; chainId: number; contract: string },
  task: Task,
): Promise<Job> {
  const { id, pin } = jobById(context, jobId);
  if (pin?.chainId !== chainId || !sameHex(pin.contract, contract)) {
    throw new TrustdeskError('JOB_STATE', 'The job is not waiting for this chain id and contract to be confirmed.');
  }
  confirmPin(context, pin);
  return retryJob(context, id, task);
}

/** Nothing more is signed or sent. What has been signed cannot be called back, so it stays watched. */
export function abandonJob(context: Context, jobId: string): Job {
  const { id, state, title, errorJson } = storedJob(context, jobId);
  if (state === 'done') throw new TrustdeskError('JOB_STATE', `The job "${title}" is done, and cannot be abandoned.`);
  outbox(context).setState(id, 'abandoned', context.now().toISOString(), { errorJson });
  return jobById(context, id);
}
