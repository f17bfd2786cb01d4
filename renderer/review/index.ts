import type { Job } from '@shared/api/jobs';
import type { Review } from '@shared/review';
import { shallowRef } from 'vue';

export interface ReviewRequest {
  review: Review;
  settle(job: Job | undefined): void;
}

export const reviewRequests = shallowRef<ReviewRequest[]>([]);

/** Asks the user to approve, and runs the job. Gives the finished job, or nothing if it was declined or stopped. */
export function review(proposed: Review): Promise<Job | undefined> {
  return new Promise((resolve) => {
    const request: ReviewRequest = {
      review: proposed,
      settle(job) {
        reviewRequests.value = reviewRequests.value.filter((other) => other !== request);
        resolve(job);
      },
    };
    reviewRequests.value = [...reviewRequests.value, request];
  });
}
