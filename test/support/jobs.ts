import type { Context } from '@app/workspace/context';
import type { Review } from '@shared/review';
import { call } from '@wiring/dispatch';

/** Approves a review as a user would, first pins included, and gives the finished job. */
export async function approved(context: Context, review: Review | Promise<Review>) {
  let job = await call(context, 'jobs.approve', { reviewId: (await review).id });
  while (job.pin) {
    const { chainId, contract } = job.pin;
    job = await call(context, 'jobs.confirmPin', { jobId: job.id, chainId, contract });
  }
  return job;
}
