import type { MessagePort } from 'node:worker_threads';
import { messageOf, TrustdeskError } from '@shared/errors/index';
import type { Progress } from '@shared/progress';
import type { Task } from './context';
import { openWorkerPool, resultOf, type Outcome } from './worker-pool';

export type Report = (progress: Progress) => void;

/** These jobs make little that lasts, so a roomy young generation saves most of the collector's work. */
const YOUNG_HEAP_MB = 96;

type WorkerJob = (input: never, report: Report) => unknown;

/** Runs a job of `wiring/registry-worker.entry.ts` on a thread of its own. It settles only once that thread has let go of its files. */
export async function inWorker<Job extends WorkerJob>(
  job: string,
  input: Parameters<Job>[0],
  { signal, progress }: Task,
  transferList: MessagePort[] = [],
): Promise<Awaited<ReturnType<Job>>> {
  const pool = await openWorkerPool('registry-worker', { resourceLimits: { maxYoungGenerationSizeMb: YOUNG_HEAP_MB } });
  signal.throwIfAborted();
  let stopping: Promise<void> | undefined;
  const stop = (): Promise<void> => (stopping ??= pool.destroy());
  signal.addEventListener('abort', stop);
  const running: Promise<Outcome<Awaited<ReturnType<Job>>>> = pool
    .on('message', progress)
    .run({ job, input }, { transferList });
  try {
    return await running.then(resultOf, (cause: unknown) => Promise.reject(explainStop(cause, signal)));
  } finally {
    signal.removeEventListener('abort', stop);
    await stop();
  }
}

function explainStop(cause: unknown, { aborted }: AbortSignal): TrustdeskError {
  if (aborted) return new TrustdeskError('CANCELLED', 'Cancelled.');
  return new TrustdeskError('REGISTRY_WORK_STOPPED', `A worker thread stopped: ${messageOf(cause)}.`, { cause });
}
