import type { Job } from '@shared/api/jobs';
import { TrustdeskError } from '@shared/errors/index';
import type { PinRequest, Review } from '@shared/review';
import { shallowRef } from 'vue';
import { call, useAction } from '../api';

export type Phase =
  | { name: 'asking' }
  | { name: 'running' }
  | { name: 'pinning'; pin: PinRequest }
  /** `job` is absent when even its state could not be read. */
  | { name: 'stopped'; job?: Job };

export function useApproval(review: Review, onDone: (job: Job) => void) {
  const phase = shallowRef<Phase>({ name: 'asking' });

  function follow(job: Job): void {
    if (job.state === 'done') onDone(job);
    else if (job.state === 'waiting' && job.pin) phase.value = { name: 'pinning', pin: job.pin };
    else phase.value = { name: 'stopped', job };
  }

  /** Only the outbox knows whether anything was signed before the failure. */
  async function learnOutcome(): Promise<void> {
    try {
      follow((await call('jobs.get', { jobId: review.id, limit: 1 })).job);
    } catch (error) {
      const neverStarted = error instanceof TrustdeskError && error.kind === 'input';
      phase.value = { name: neverStarted ? 'asking' : 'stopped' };
    }
  }

  const signing = useAction(async (call, pin?: PinRequest) => {
    phase.value = { name: 'running' };
    try {
      follow(
        pin
          ? await call('jobs.confirmPin', { jobId: review.id, chainId: pin.chainId, contract: pin.contract })
          : await call('jobs.approve', { reviewId: review.id }),
      );
    } catch (error) {
      await learnOutcome();
      throw error;
    }
  });

  return { phase, signing };
}
