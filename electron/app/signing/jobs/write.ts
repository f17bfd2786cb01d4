import { service, type Context, type Task } from '@app/workspace/context';
import type { ActionStep, Titled, TransactionStep } from '@app/workspace/steps';
import { encodeCall, type EncodedCall } from '@ebsi/contracts/codec';
import { scopeOf, type ContractCall } from '@ebsi/contracts/contract';
import { WouldRevert } from '@ebsi/writing/core-writer';
import type { Bearer } from '@ebsi/writing/writer';
import { hasCode } from '@shared/errors/index';
import type { JobRow } from '@store/outbox-store';
import { bearerFor } from './access-tokens';
import { withOutputs } from './outbox';
import { poller, timeouts } from './timeouts';

const REFUSAL_PAUSE_MS = 150;

/** One transaction step, with the outputs of earlier steps filled in. */
export interface Write extends EncodedCall {
  context: Context;
  job: JobRow;
  step: Titled<TransactionStep>;
  call: ContractCall;
  why: string;
  bearer: Bearer;
  signal: AbortSignal;
}

const whyOf = ({ reason, summary }: JobRow): string => reason || summary;

export async function runAction(context: Context, job: JobRow, step: ActionStep, task: Task) {
  const action = await context.ports.hooks.findAction(step.action);
  return action(context, withOutputs(context, job.id, step.input) as never, { jobId: job.id, why: whyOf(job), task });
}

export function prepareWrite(context: Context, job: JobRow, step: Titled<TransactionStep>, { signal }: Task): Write {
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

/** A refusal may come from a node that has yet to see our last write, or from a trial on a block that is too early. */
export async function despiteLag<T>({ context, signal }: Write, work: () => Promise<T>): Promise<T> {
  const { lagMs } = timeouts(context);
  const forOurWrite = poller(lastWrite(context).at + lagMs / 2 - performance.now(), signal, REFUSAL_PAUSE_MS);
  const forNextBlock = poller(lagMs * 2, signal, REFUSAL_PAUSE_MS);
  for (;;) {
    try {
      return await work();
    } catch (error) {
      if (!hasCode(error, 'ACCESS_REFUSED', 'REQUEST_REFUSED', 'DID_UNREGISTERED')) throw error;
      const poll = error instanceof WouldRevert && error.mayPassLater ? forNextBlock : forOurWrite;
      if (!(await poll.again())) throw error;
    }
  }
}
