import type { Piscina } from 'piscina';
import { TrustdeskError, type ErrorBody } from '@shared/errors/index';
import { entryPath } from './installation';

export type WorkerPool = Piscina;

/** An error that is thrown across threads loses its code and its remedy, so tasks give back this. */
export type Outcome<Result> = { result: Result } | { error: ErrorBody };

export function resultOf<Result>(outcome: Outcome<Result>): Result {
  if ('result' in outcome) return outcome.result;
  throw TrustdeskError.fromJSON(outcome.error);
}

/** Threads that run the default export of `<entry>.entry.ts`: one, started by its first task, unless `options` say more. */
export async function openWorkerPool(
  entry: string,
  options: ConstructorParameters<typeof Piscina>[0] = {},
): Promise<WorkerPool> {
  const { Piscina } = await import('piscina');
  const pool = new Piscina({
    filename: entryPath(entry),
    minThreads: 0,
    maxThreads: 1,
    idleTimeout: Infinity,
    // A worker that sleeps between tasks would not hear the messages that these exchange with it.
    atomics: 'disabled',
    recordTiming: false,
    ...options,
  });
  // A worker that dies rejects its own tasks. If none can start, those in the queue would wait for ever.
  const rejectQueue = (): void => void (pool.threads.length === 0 && pool.queueSize > 0 && pool.destroy());
  return pool.on('error', () => undefined).on('workerDestroy', () => setImmediate(rejectQueue));
}
