import type { Context, Handlers } from '@app/workspace/context';
import { fileExchange } from '@app/workspace/files/exchange';
import { writeUserFile } from '@app/workspace/files/user-files';
import { pinnedChainId } from '@app/workspace/networks/pins';
import { outbox } from '@app/workspace/stores/outbox';
import { decodePasted } from '@ebsi/decode-pasted';
import type { jobsApi } from '@shared/api/jobs';
import { statusOf } from '@shared/job-words';
import { filterFor } from '@shared/text';
import type { OutboxStore } from '@store/outbox-store';
import { journalStore } from '../journal';
import { abandonJob, approve, confirmJobPin, retryJob } from './approve';
import { checkJournal } from './check-journal';
import { describeJob, describeStep, jobById } from './describe-job';
import { quoteFee } from './fee';
import { exportJournal } from './journal-file';
import { lookUp } from './look-up';
import { openReviews, proposalOf, reviewSteps } from './propose';
import { resumeJobs } from './resume';

/** The word for a state is not stored: for an unfinished job it depends on the job's lock and its error. */
function findJobs(context: Context, query: Parameters<OutboxStore['page']>[0]) {
  if (!query.search) return outbox(context).page(query);
  const isShown = (job: Parameters<typeof statusOf>[0]) => filterFor(query.search)(statusOf(job).word);
  const { items: open } = outbox(context).page({ unfinished: true, offset: 0, limit: -1 });
  const ids = open.filter((job) => isShown(describeJob(context, job))).map(({ id }) => id);
  const states = (['done', 'abandoned'] as const).filter((state) => isShown({ state, stage: 'done' }));
  return outbox(context).page({ ...query, also: [...ids, ...states] });
}

export const handlers: Handlers<typeof jobsApi> = {
  'jobs.approve': approve,
  'jobs.fee': quoteFee,
  'jobs.confirmPin': confirmJobPin,
  'jobs.resume': (context, _input, task) => resumeJobs(context, task),
  'jobs.retry': (context, { jobId }, task) => retryJob(context, jobId, task),
  'jobs.abandon': (context, { jobId }) => abandonJob(context, jobId),

  'jobs.discard'(context, { reviewId }) {
    openReviews(context).delete(reviewId);
  },

  'jobs.reviewSteps'(context, { reviewId, offset, limit }) {
    const { steps } = proposalOf(context, reviewId);
    return { items: reviewSteps(context, steps.slice(offset, offset + limit)), total: steps.length };
  },

  'jobs.list'(context, query) {
    const { items, total } = findJobs(context, query);
    return { items: items.map((job) => describeJob(context, job)), total };
  },

  'jobs.activity'(context, { offset, limit, ...filter }) {
    const newest = { ...filter, offset: 0, limit: offset + limit };
    const jobs = findJobs(context, newest);
    const entries = filter.unfinished
      ? { items: [], total: 0 }
      : journalStore(context).page({ ...newest, outsideJobs: true });
    const items = [
      ...jobs.items.map((job) => ({ at: job.createdAt, job })),
      ...entries.items.map((entry) => ({ at: entry.at, entry })),
    ]
      .sort((a, b) => b.at.localeCompare(a.at))
      .slice(offset, offset + limit)
      .map((item) => ('job' in item ? { ...item, job: describeJob(context, item.job) } : item));
    return { items, total: jobs.total + entries.total };
  },

  'jobs.get'(context, { jobId, offset, limit }) {
    const job = jobById(context, jobId);
    const steps = outbox(context).steps(job.id, offset, limit);
    return { job, steps: steps.map((step) => describeStep(context, step)) };
  },

  'jobs.lookUp': (context, { hash }, task) => lookUp(context, hash, task),
  'jobs.decode': (context, { text }) => decodePasted(text, { ...context.network, chainId: pinnedChainId(context) }),

  'jobs.journal': (context, query) => journalStore(context).page(query),
  'jobs.checkJournal': checkJournal,

  async 'jobs.exportJournal'(context, { format }) {
    const { handle, path } = fileExchange(context).reserve(`journal.${format}`);
    await writeUserFile(path, exportJournal(context, format), { durable: false });
    return handle;
  },
};
