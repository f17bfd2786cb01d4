import type { jobsApi } from '@shared/api/jobs';
import type { Handlers } from '../handlers';
import { abandonJob, approve, confirmJobPin, retryJob } from './approve';
import { describeJob, describeStep } from './describe-job';
import { journalStore } from './journal';
import { outbox, storedJob } from './outbox';
import { openReviews, proposalOf, reviewSteps } from './propose';
import { resumeJobs } from './resume';

export const handlers: Omit<
  Handlers<typeof jobsApi>,
  'jobs.lookUp' | 'jobs.decode' | 'jobs.checkJournal' | 'jobs.exportJournal'
> = {
  'jobs.approve': approve,
  'jobs.confirmPin': confirmJobPin,
  'jobs.resume': (context, _input, task) => resumeJobs(context, task),
  'jobs.retry': (context, { jobId }, task) => retryJob(context, jobId, task),
  'jobs.abandon': (context, { jobId }) => abandonJob(context, jobId),

  'jobs.discard'(context, { reviewId }) {
    openReviews(context).delete(reviewId);
    return null;
  },

  'jobs.reviewSteps'(context, { reviewId, offset, limit }) {
    const { steps } = proposalOf(context, reviewId);
    return { items: reviewSteps(context, steps.slice(offset, offset + limit)), total: steps.length };
  },

  'jobs.list'(context, query) {
    const { items, total } = outbox(context).page(query);
    return { items: items.map((job) => describeJob(context, job)), total };
  },

  'jobs.get'(context, { jobId, offset, limit }) {
    const job = storedJob(context, jobId);
    const steps = outbox(context).steps(job.id, offset, limit);
    return { job: describeJob(context, job), steps: steps.map((step) => describeStep(context, step)) };
  },

  'jobs.journal': (context, query) => journalStore(context).page(query),
};
