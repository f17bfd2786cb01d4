import type { Context } from '@app/workspace/context';
import type { Step } from '@app/workspace/steps';
import { outbox } from '@app/workspace/stores/outbox';
import { listOf, valueAt } from '@trust/json';
import { isHelper } from '../steps/action-titles';
import { plannedIntent } from '../steps/outputs';
import { planOf, unendedJobs } from './outbox';

/** The first of these that a step has says what it is about. What comes before `id` is not made anew by each plan. */
const SUBJECTS = [
  ...['invitee', 'holders', 'ids', 'orders', 'slots', 'hashes', 'audience', 'offer.to', 'did', 'issuer', 'creator'],
  ...['schemaId', 'recordId', 'caseId', 'event.caseId', 'listId', 'id'],
];

/** Who does what to whom, once for each subject. It is read from the step, so a job of any release has it. */
function deedsOf(step: Step): string[] {
  const content = step.kind === 'action' ? step.input : plannedIntent(step);
  if (!content || isHelper(step)) return [];
  const what = step.kind === 'action' ? step.action : valueAt(content, 'kind');
  const about = SUBJECTS.map((path) => valueAt(content, path)).find((value) => value !== undefined);
  return listOf(about ?? '').map((one) => {
    const subject = valueAt(one, 'did') ?? valueAt(one, 'hash') ?? one;
    return JSON.stringify([step.signer?.did, what, subject]);
  });
}

/** Starting again is the natural answer to an error, and would do the work twice once the first job is retried. */
export function repetitionWarnings(context: Context, id: string, steps: readonly Step[]): string[] {
  const earlier = unendedJobs(context).filter((job) => job.id !== id);
  const deeds = new Set(earlier.length > 0 ? steps.flatMap(deedsOf) : []);
  const twin = earlier.find((job) =>
    outbox(context)
      .steps(job.id, 0, job.stepCount)
      .some((row) => deedsOf(planOf(row)).some((deed) => deeds.has(deed))),
  );
  if (!twin) return [];
  return [
    `The earlier job "${twin.title}" (${twin.id.slice(0, 8)}) does some of the same. It is unfinished, and may have written already. Retry or abandon it with \`trustdesk tx\`, unless you mean to do this twice.`,
  ];
}
