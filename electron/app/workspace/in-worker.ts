import { Readable } from 'node:stream';
import type { MessagePort } from 'node:worker_threads';
import { messageOf, TrustdeskError } from '@shared/errors/index';
import type { Progress } from '@shared/progress';
import { unwatchedTask, type Task } from './context';
import { openWorkerPool, resultOf, type Outcome } from './worker-pool';

export type Report = (progress: Progress) => void;

/** These jobs make little that lasts, so a roomy young generation saves most of the collector's work. */
const YOUNG_HEAP_MB = 96;

/** Enough to even out the pace of two threads. */
const JOBS_AHEAD = 8;

type WorkerJob = (input: never, report: Report) => unknown;
type ResultOf<Job extends WorkerJob> = Awaited<ReturnType<Job>>;

export interface JobThread {
  run<Job extends WorkerJob>(
    job: string,
    input: Parameters<Job>[0],
    transferList?: MessagePort[],
  ): Promise<ResultOf<Job>>;
  /** Resolves once the thread has let go of its files. */
  stop(): Promise<void>;
}

/** A thread for the jobs of `wiring/registry-worker.entry.ts`. It takes them in order, so many at once. */
export async function startJobThread({ signal, progress }: Task, atOnce = 1): Promise<JobThread> {
  const resourceLimits = { maxYoungGenerationSizeMb: YOUNG_HEAP_MB };
  const pool = await openWorkerPool('registry-worker', {
    resourceLimits,
    concurrentTasksPerWorker: atOnce,
    stricterFIFO: true,
  });
  signal.throwIfAborted();
  let stopping: Promise<void> | undefined;
  const stop = (): Promise<void> => {
    signal.removeEventListener('abort', stop);
    return (stopping ??= pool.destroy());
  };
  signal.addEventListener('abort', stop);
  pool.on('message', progress);
  return {
    run: (job, input, transferList = []) =>
      pool.run({ job, input }, { transferList }).then(
        (outcome: Outcome<never>) => resultOf(outcome),
        (cause: unknown) => Promise.reject(explainStop(cause, signal)),
      ),
    stop,
  };
}

/** Runs one job on a thread of its own. */
export async function inWorker<Job extends WorkerJob>(
  job: string,
  input: Parameters<Job>[0],
  task: Task,
  transferList?: MessagePort[],
): Promise<ResultOf<Job>> {
  const thread = await startJobThread(task);
  return thread.run<Job>(job, input, transferList).finally(thread.stop);
}

/** A job's result for each input, in order. Another thread works a few inputs ahead of the caller. */
export async function* mapInWorker<Job extends WorkerJob>(
  job: string,
  inputs: Iterable<Parameters<Job>[0]> | AsyncIterable<Parameters<Job>[0]>,
): AsyncGenerator<ResultOf<Job>> {
  const thread = await startJobThread(unwatchedTask(), JOBS_AHEAD);
  try {
    yield* Readable.from(inputs).map((input) => thread.run<Job>(job, input), { concurrency: JOBS_AHEAD });
  } finally {
    await thread.stop();
  }
}

/** Makes a generator a job for `iterateInWorker`. Tasks may start in any order, so each names the step that it wants. */
export function stepsOf<Input, Item>(generate: (input: Input) => AsyncIterator<Item>) {
  const begun = new Map<number, Promise<IteratorResult<Item>>>();
  let generator: AsyncIterator<Item> | undefined;
  let count = 0;
  return ({ input, step }: { input: Input; step: number }) => {
    while (count <= step) begun.set(count++, (generator ??= generate(input)).next());
    return begun.get(step)?.finally(() => begun.delete(step));
  };
}

/** What a generator yields on another thread, which works a few items ahead of the caller. */
export async function* iterateInWorker<Item>(job: string, input: unknown): AsyncGenerator<Item> {
  function* steps(): Generator<unknown> {
    for (let step = 0; ; step++) yield { input, step };
  }
  for await (const next of mapInWorker<(step: unknown) => IteratorResult<Item>>(job, steps())) {
    if (next.done) return;
    yield next.value;
  }
}

function explainStop(cause: unknown, { aborted }: AbortSignal): TrustdeskError {
  if (aborted) return new TrustdeskError('CANCELLED', 'Cancelled.');
  return new TrustdeskError('REGISTRY_WORK_STOPPED', `A worker thread stopped: ${messageOf(cause)}.`, { cause });
}
