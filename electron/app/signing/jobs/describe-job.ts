import type { Context } from '@app/workspace/context';
import { outbox } from '@app/workspace/stores/outbox';
import { contractOf } from '@ebsi/contracts/catalogue';
import { decodeCall } from '@ebsi/contracts/codec';
import { describeCall } from '@ebsi/contracts/describe';
import { explainRevert } from '@ebsi/contracts/revert';
import type { SignedTransaction } from '@ebsi/transaction';
import type { Job, JobStep } from '@shared/api/jobs';
import { orNothing } from '@shared/errors/index';
import { plural } from '@shared/text';
import type { JobProgress, JobRow, StepRow } from '@store/outbox-store';
import { isLocked } from '@store/process-lock';
import { jobLock, planOf, receiptOf, storedJob, withOutputs } from './outbox';
import { reviewSteps, signersOf } from './propose';

const parsed = <T>(json: string | null): T | undefined => (json === null ? undefined : (JSON.parse(json) as T));

export function isInterrupted(context: Context, { id, state }: JobRow): boolean {
  // Read again: the runner may have finished between the first reading and the look at its lock.
  return state === 'running' && !isLocked(jobLock(context, id)) && storedJob(context, id).state === 'running';
}

function unseenWarning(unseen: number): string | undefined {
  if (unseen === 0) return undefined;
  return `${plural(unseen, 'transaction was', 'transactions were')} mined, but the registry did not show the change in time. Verifiers may still get the old state, so look at the record before you rely on it.`;
}

export function describeJob(context: Context, row: JobProgress): Job {
  const { id, title, summary, createdAt, updatedAt, stepCount, next } = row;
  return {
    id,
    title,
    summary,
    reason: row.reason ?? undefined,
    state: isInterrupted(context, row) ? 'interrupted' : row.state,
    signers: parsed(row.signersJson) ?? [],
    createdAt,
    updatedAt,
    stepCount,
    stepsDone: next,
    stage: row.stage ?? 'done',
    warning: unseenWarning(row.unseen),
    error: parsed(row.errorJson),
    pin: parsed(row.pinJson),
    result: row.state === 'done' ? withOutputs(context, id, parsed<Job['result']>(row.resultJson)) : undefined,
  };
}

export const jobById = (context: Context, id: string): Job =>
  describeJob(context, outbox(context).progressOf(storedJob(context, id)));

/** Once a step is signed, its call is read back from the signed bytes. */
export function describeStep(context: Context, row: StepRow): JobStep {
  const { position, stage, updatedAt } = row;
  const step = planOf(row);
  const basics = { position, stage, updatedAt, title: step.title, kind: step.kind, signer: signersOf([step])[0] };
  const signed = parsed<SignedTransaction>(row.signedJson)?.unsignedTransaction;
  if (step.kind === 'action') return basics;
  if (!signed) return { ...basics, ...reviewSteps(context, [step])[0] };
  const { service } = step.call;
  const contract = orNothing(() => contractOf(service, context.network.versions[service] ?? ''));
  const decoded = contract && decodeCall(contract, signed.data);
  const receipt = receiptOf(row);
  return {
    ...basics,
    call: decoded && describeCall(contract, decoded.method, decoded.args),
    contract: signed.to,
    from: signed.from,
    nonce: row.nonce ?? undefined,
    hash: row.hash ?? undefined,
    block: receipt?.block,
    revert: receipt && !receipt.succeeded ? explainRevert(receipt.revertData, contract) : undefined,
  };
}
