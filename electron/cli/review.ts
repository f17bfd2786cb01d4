import { claimEarlierJob, claimReview, releaseJobs } from '@app/signing/jobs/command-jobs';
import type { Job } from '@shared/api/jobs';
import { hasCode, TrustdeskError } from '@shared/errors/index';
import type { PinRequest, Review } from '@shared/review';
import { plural } from '@shared/text';
import { DAY_MS } from '@shared/time';
import { commandDigest } from './command-digest';
import type { Invocation } from './invocation';
import type { Lines } from './output';
import { proposeInstead } from './proposing';
import { pinLines, reviewLines } from './review-lines';

export const shortId = ({ id }: Pick<Job, 'id'>): string => id.slice(0, 8);

/** A command that signs calls this before it plans, so that it plans on what a killed command was about to write. */
export async function finishInterruptedJobs(cli: Invocation): Promise<Job[]> {
  const jobs = await cli.call('jobs.resume', {});
  for (const job of jobs) {
    const name = `the interrupted job ${shortId(job)} (${job.title})`;
    if (job.state === 'done') cli.out.note(`Finished ${name}.`);
    else cli.out.note(`Could not finish ${name}. ${job.error?.message ?? 'See `trustdesk tx show`.'}`);
  }
  return jobs;
}

async function confirmPin(cli: Invocation, pin: PinRequest): Promise<void> {
  if (!pin.expected || !cli.options.yes) return cli.confirm(pinLines(pin), 'Pin them and sign?');
  cli.out.note(pinLines(pin));
  throw new TrustdeskError('PIN_MISMATCH', '--yes does not accept another contract than the known one.');
}

/** Sees a job through its questions about pins. If it stops, says how far it got before the error is shown. */
export async function followJob(cli: Invocation, jobId: string, start: () => Promise<Job>): Promise<Job> {
  try {
    let job = await start();
    while (job.pin) {
      await confirmPin(cli, job.pin);
      job = await cli.call('jobs.confirmPin', { jobId, chainId: job.pin.chainId, contract: job.pin.contract });
    }
    if (job.warning)
      throw new TrustdeskError('WRITE_UNSEEN', job.warning, { remedy: 'If the change is missing, make it again.' });
    return job;
  } catch (error) {
    const stored = await cli.call('jobs.get', { jobId, limit: 1 }).catch(() => undefined);
    if (stored) {
      const { stepsDone, stepCount } = stored.job;
      cli.out.note(`Job ${shortId(stored.job)} ended after ${stepsDone} of ${stepCount} steps.`);
    }
    throw error;
  }
}

function approvalsLacking({ title, approvals = [] }: Review): TrustdeskError {
  const needs = approvals.map(({ name, required }) => `${plural(required, 'approval')} from the team of ${name}`);
  return new TrustdeskError('APPROVALS_NEEDED', `"${title}" needs ${needs.join(' and ')}, so nothing was done.`, {
    remedy: 'Add --propose FILE --by PERSON. Colleagues then run `trustdesk approve`, and you `trustdesk execute`.',
  });
}

/** Shows the review on standard error, asks, and runs the job. It throws unless the job is done. */
export async function runReview(cli: Invocation, review: Review): Promise<Job> {
  const { propose, by } = cli.options;
  if (propose && by) return proposeInstead(cli, review, propose, by);
  // It would be refused, so nothing is asked first.
  if (review.approvals) throw approvalsLacking(review);
  const fee = review.mayCostMoney ? await cli.call('jobs.fee', { reviewId: review.id }) : null;
  await cli.confirm(reviewLines(review, fee));
  if (cli.digest) claimReview(await cli.context(), review.id, cli.digest);
  return followJob(cli, review.id, () => cli.call('jobs.approve', { reviewId: review.id }));
}

/**
 * Call it in place of `finishInterruptedJobs`. If an earlier run of this very command died or stopped before it had
 * handed over its result, this finishes that run's job and gives it.
 */
export async function earlierJob(cli: Invocation, doneWithinMs = DAY_MS): Promise<Job | undefined> {
  cli.digest = cli.options.propose ? undefined : cli.command && (await commandDigest(cli.command));
  if (cli.digest) cli.afterSuccess = () => releaseOwnJobs(cli);
  const jobId = cli.digest && (await claimEarlierJob(await cli.context(), cli.digest, doneWithinMs, cli.task));
  const resumed = (await finishInterruptedJobs(cli)).find(({ id }) => id === jobId);
  if (!jobId) return undefined;
  if (resumed?.error) throw TrustdeskError.fromJSON(resumed.error);
  const { job } = await cli.call('jobs.get', { jobId, limit: 1 });
  const earlier = `An earlier run of this command began job ${shortId(job)} (${job.title})`;
  if (job.state === 'done') cli.out.note(`${earlier}. It is done, and is not repeated.`);
  else {
    const lines = [
      `${earlier}, which has done ${job.stepsDone} of ${job.stepCount} steps. ${job.summary}`,
      ...(job.error ? [`It stopped: ${job.error.message}`] : []),
      `To give it up instead, run \`trustdesk tx abandon ${shortId(job)}\`.`,
    ];
    await cli.confirm(lines, 'Finish it?');
  }
  return followJob(cli, jobId, () => cli.call('jobs.retry', { jobId }));
}

/** For how long the finished job of an earlier run is the command's result, so that typing it again does nothing new. */
const EARLIER_JOB_COUNTS = {
  'for a day': DAY_MS,
  /** What was issued must never be issued twice. */
  always: Infinity,
  /** A job that was done before this run says nothing of the keys that are in use now. */
  'if unfinished': -Infinity,
  /** It covers only what was held then, so the command plans again. */
  'if nothing is left': DAY_MS,
};

/** The job of a command that signs: an earlier run's, or else the one that `plan` gives, reviewed and run. */
export async function ownJob<Planned extends Review | null>(
  cli: Invocation,
  plan: () => Promise<Planned>,
  earlierCounts: keyof typeof EARLIER_JOB_COUNTS = 'for a day',
): Promise<Job | Extract<Planned, null>> {
  const earlier = await earlierJob(cli, EARLIER_JOB_COUNTS[earlierCounts]);
  if (earlier && earlierCounts !== 'if nothing is left') return earlier;
  const review = await plan().catch((error: unknown) => {
    if (earlier && hasCode(error, 'NO_SUCH_ACCREDITATION', 'GRANT_NOT_PERMITTED')) return null;
    throw error;
  });
  return review ? runReview(cli, review) : (earlier ?? (null as Extract<Planned, null>));
}

/** After a command that ended well. */
export async function releaseOwnJobs(cli: Invocation): Promise<void> {
  await cli.out.flushed();
  releaseJobs(await cli.context());
}

/** A whole signing command: plan, review, run, and print the job as its one result. */
export async function signAndReport(
  cli: Invocation,
  plan: () => Promise<Review>,
  { earlierCounts, done }: { earlierCounts?: Parameters<typeof ownJob>[2]; done?: (job: Job) => Lines } = {},
): Promise<void> {
  const job = await ownJob(cli, plan, earlierCounts);
  cli.out.result(job, done?.(job) ?? `Done: ${job.title}`);
}
