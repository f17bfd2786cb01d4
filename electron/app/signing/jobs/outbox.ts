import { ebsiReader } from '@app/mirror/clients';
import { service, type Context } from '@app/workspace/context';
import type { Titled } from '@app/workspace/steps';
import { outbox } from '@app/workspace/stores/outbox';
import { Ledger } from '@ebsi/ledger';
import type { Receipt } from '@ebsi/receipt';
import { writerFor } from '@ebsi/writing/writer';
import { theOnly, TrustdeskError } from '@shared/errors/index';
import type { Json } from '@shared/review';
import type { JobRow, StepRow } from '@store/outbox-store';
import { lockIn } from '@store/process-lock';
import { isObject, parseJson } from '@trust/json';
import { fillOutputs } from '../steps/outputs';

export const ledger = service((context) => new Ledger(ebsiReader(context)));
export const networkWriter = service((context) => writerFor(ebsiReader(context)));

/** Held by the one process that runs the job. */
export const jobLock = ({ dataFolder }: Context, id: string): string => lockIn(dataFolder, `job-${id}`);

/** Held from choosing a nonce until its transaction is mined, and for any change to a step between the two. */
export const accountLock = ({ dataFolder }: Context, address: string): string =>
  lockIn(dataFolder, `account-${address.toLowerCase()}`);

export const planOf = (row: StepRow): Titled => JSON.parse(row.planJson) as Titled;

export const receiptOf = ({ receiptJson }: StepRow): Receipt | undefined =>
  receiptJson ? (JSON.parse(receiptJson) as Receipt) : undefined;

export const hasEnded = ({ state }: JobRow): boolean => state === 'done' || state === 'abandoned';

export const unendedJobs = (context: Context): JobRow[] =>
  (['running', 'waiting', 'stopped'] as const).flatMap((state) => outbox(context).jobsIn(state));

const OPENING_CHECKS = ['chain.assertUnrevoked', 'dids.assertUnchanged'];

/** Whether an unfinished job has written something, or may yet, and would write it again if it were started anew. */
export function hasBegun(context: Context, { id, next, state }: JobRow): boolean {
  const [opening] = outbox(context).steps(id, 0, 1).map(planOf);
  const first = opening?.kind === 'action' && OPENING_CHECKS.includes(opening.action) ? 1 : 0;
  const stage = outbox(context).step(id, first)?.stage ?? '';
  return state === 'running' || next > first || ['signed', 'sent', 'mined', 'dropped'].includes(stage);
}

export function hasMark({ resultJson }: JobRow, mark: Record<string, string | undefined>): boolean {
  const result = parseJson(resultJson ?? '');
  return isObject(result) && Object.entries(mark).every(([key, value]) => result[key] === value);
}

/** By its id, or by as much of the id's start as tells it apart. */
export function storedJob(context: Context, id: string): JobRow {
  const store = outbox(context);
  return store.job(id) ?? theOnly(store.jobsStartingWith(id.trim().toLowerCase()), 'JOB_UNKNOWN', 'job', id);
}

export function storedStep(context: Context, { jobId, position }: Pick<StepRow, 'jobId' | 'position'>): StepRow {
  const row = outbox(context).step(jobId, position);
  if (row) return row;
  throw new TrustdeskError('DATABASE_CORRUPT', `Step ${position + 1} of job ${jobId} is missing from the outbox.`);
}

export function updateStep(context: Context, row: StepRow, changes: Partial<StepRow>): StepRow {
  const updated = { ...row, ...changes, updatedAt: context.now().toISOString() };
  outbox(context).saveStep(updated);
  context.emit({ type: 'changed' });
  return updated;
}

export function withOutputs<Value extends Json | undefined>(context: Context, jobId: string, value: Value): Value {
  return fillOutputs(value, (name) => {
    const output = outbox(context).stepNamed(jobId, name)?.outputJson;
    return output ? (JSON.parse(output) as Json) : undefined;
  });
}

export function assertNotAbandoned(context: Context, jobId: string): void {
  if (storedJob(context, jobId).state !== 'abandoned') return;
  throw new TrustdeskError('JOB_STATE', 'The job was abandoned, so its remaining steps were not run.');
}

export function stopJob(context: Context, id: string, error: TrustdeskError): void {
  outbox(context).setState(id, 'stopped', context.now().toISOString(), { errorJson: JSON.stringify(error) });
}
