import { availableParallelism } from 'node:os';
import type { MessagePort } from 'node:worker_threads';
import pLimit from 'p-limit';
import { openWorkerPool } from '@app/workspace/worker-pool';
import { TrustdeskError } from '@shared/errors/index';
import type { TrustNetwork } from '@trust/evidence';
import type { VerifyOptions } from '@trust/verifier-options';
import type { SourcedToken, VerifierParts, VerifierSettings } from '../assemble';
import { answerFrom } from '../sources';
import { answerOn } from './ask-main-thread';
import type { Judged } from './judge';

export const WORKERS = Math.min(availableParallelism(), 8);
/** One at work, and one for the waits of the first. */
const CHUNKS_HELD = 2;

export interface WorkerSetup {
  network: TrustNetwork;
  settings: VerifierSettings;
}

export interface Turn {
  options: VerifyOptions;
  /** Chunks of one period are judged on the same answers. Without one, a chunk asks for its own. */
  period?: string;
}

export interface VerifyWorkers {
  /** A chunk is judged as of its turn, however long it waited. If its worker dies it is tried once more, on another. */
  judge(tokens: SourcedToken[], turnNow: () => Turn): Promise<Judged[]>;
  close(): Promise<void>;
}

export async function startVerifyWorkers(parts: VerifierParts): Promise<VerifyWorkers> {
  const pool = await openWorkerPool('verify-worker', {
    minThreads: WORKERS,
    maxThreads: WORKERS,
    concurrentTasksPerWorker: CHUNKS_HELD,
    workerData: { network: parts.evidence.network, settings: parts.settings } satisfies WorkerSetup,
  });
  // Each worker begins by sending the port on which it will ask for evidence.
  pool.on('message', (port: MessagePort) => answerOn(port, answerFrom(parts)));
  const inTurn = pLimit(WORKERS * CHUNKS_HELD);
  let isClosed = false;
  return {
    async judge(tokens, turnNow) {
      const run = async (): Promise<Judged[]> => (isClosed ? [] : pool.run({ tokens, ...turnNow() }));
      try {
        return await inTurn(() => run().catch(run));
      } catch (cause) {
        const message = `A worker stopped twice while verifying from ${tokens[0]?.source} on. No later token was judged.`;
        throw new TrustdeskError('WORKER_DIED', message, { cause });
      }
    },
    close() {
      isClosed = true;
      return pool.destroy();
    },
  };
}
