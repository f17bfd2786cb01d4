import { encodeCall, type EncodedCall } from '@ebsi/contracts/codec';
import { scopeOf, type ContractCall } from '@ebsi/contracts/contract';
import type { Bearer } from '@ebsi/registry-writer';
import { hasCode } from '@shared/errors/index';
import type { Task } from '@shared/progress';
import type { JobRow } from '@store/outbox-store';
import { service, type Context } from '../context';
import { bearerFor } from './access-tokens';
import { withOutputs } from './outbox';
import { pacer, patience } from './patience';
import type { TransactionStep } from './proposal';

const REFUSAL_PAUSE_MS = 150;

/** One transaction step, with the outputs of earlier steps filled in. */
export interface Write extends EncodedCall {
  context: Context;
  job: JobRow;
  step: TransactionStep;
  call: ContractCall;
  why: string;
  bearer: Bearer;
  signal: AbortSignal;
}

export const whyOf = ({ reason, summary }: JobRow): string => reason || summary;

export function prepareWrite(context: Context, job: JobRow, step: TransactionStep, { signal }: Task): Write {
  const call = { ...step.call, args: withOutputs(context, job.id, step.call.args) };
  const encoded = encodeCall(context.network.versions, call);
  const { method } = encoded;
  const why = whyOf(job);
  const credential = withOutputs(context, job.id, step.access?.credential) as string | undefined;
  const scope = step.access?.scope ?? scopeOf(method, { invited: credential !== undefined });
  const bearer = bearerFor(context, { did: step.signer.did, scope, method, credential, why }, signal);
  return { ...encoded, context, job, step, call, why, bearer, signal };
}

/** When this process last saw a write of ours mined. */
export const lastWrite = service(() => ({ at: -Infinity }));

/** Just after a write, a refusal may come from a node that has yet to see it. */
export async function despiteLag<T>({ context, signal }: Write, work: () => Promise<T>): Promise<T> {
  const left = lastWrite(context).at + patience(context).lagMs / 2 - performance.now();
  let refusal: unknown;
  const pace = pacer(left, signal, REFUSAL_PAUSE_MS);
  do {
    try {
      return await work();
    } catch (error) {
      if (!hasCode(error, 'ACCESS_REFUSED', 'REQUEST_REFUSED', 'DID_UNREGISTERED')) throw error;
      refusal = error;
    }
  } while (await pace.again());
  throw refusal;
}
