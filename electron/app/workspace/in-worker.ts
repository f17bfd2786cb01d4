import { Worker, type MessagePort } from 'node:worker_threads';
import { TrustdeskError, type ErrorBody } from '@shared/errors/index';
import type { Progress, Task } from '@shared/progress';
import { entryPath } from './installation';

export type Report = (progress: Progress) => void;
export type WorkerMessage = { progress: Progress } | { result: unknown } | { error: ErrorBody };

/** These jobs make little that lasts, so a roomy young generation saves most of the collector's work. */
const YOUNG_HEAP_MB = 96;

type WorkerJob = (input: never, report: Report) => unknown;

/** Runs a job of `wiring/registry-worker.entry.ts` on a thread of its own. It settles only once that thread has let go of its files. */
export function inWorker<Job extends WorkerJob>(
  job: string,
  input: Parameters<Job>[0],
  task: Task,
  transferList: MessagePort[] = [],
): Promise<Awaited<ReturnType<Job>>> {
  return new Promise((resolve, reject) => {
    task.signal.throwIfAborted();
    const worker = new Worker(entryPath('registry-worker'), {
      workerData: { job, input },
      transferList,
      resourceLimits: { maxYoungGenerationSizeMb: YOUNG_HEAP_MB },
    });
    const stop = (): void => void worker.terminate();
    let outcome: WorkerMessage | undefined;
    let cause: Error | undefined;
    task.signal.addEventListener('abort', stop);
    worker.on('message', (message: WorkerMessage) =>
      'progress' in message ? task.progress(message.progress) : (outcome = message),
    );
    worker.on('error', (error) => (cause = error));
    worker.on('exit', () => {
      task.signal.removeEventListener('abort', stop);
      if (outcome && 'result' in outcome) resolve(outcome.result as Awaited<ReturnType<Job>>);
      else if (outcome && 'error' in outcome) reject(TrustdeskError.fromJSON(outcome.error));
      else if (task.signal.aborted) reject(new TrustdeskError('CANCELLED', 'Cancelled.'));
      else
        reject(
          new TrustdeskError('REGISTRY_WORK_STOPPED', `A worker thread stopped${cause ? `: ${cause.message}` : ''}.`, {
            cause,
          }),
        );
    });
  });
}
