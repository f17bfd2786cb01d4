import type { VerifyOptions } from '@trust/verifier';
import type { Context } from '../../context';
import { assembleVerifier, type SourcedToken } from '../assemble';
import { batchReuseMs, openVerifierParts, type VerifierWishes } from '../open-verifier';
import { inOrder } from './in-order';
import { judge } from './judge';
import type { Judged } from './messages';
import type { StartWorker, WorkerPool } from './worker-pool';

export interface BatchOptions extends VerifierWishes, Pick<VerifyOptions, 'audience' | 'nonce' | 'includeContent'> {
  signal: AbortSignal;
  startWorker?: StartWorker;
}

/** Fewer than this are done before a worker would have started. */
const WORKERS_FROM_TOKENS = 90;
/** One at work and one waiting, so that no worker idles while the main thread reads or writes. */
const CHUNKS_PER_WORKER = 2;

/** The reports of each chunk, in the order of the input. Memory does not grow with the number of tokens. */
export async function* verifyChunks(
  context: Context,
  chunks: AsyncIterable<SourcedToken[]>,
  options: BatchOptions,
): AsyncGenerator<Judged[]> {
  const { at, audience, nonce, includeContent, signal, startWorker } = options;
  const { evidence, outside, settings } = await openVerifierParts(context, {
    reuseMs: batchReuseMs(context),
    ...options,
  });
  const ownVerifier = assembleVerifier(evidence, outside, settings);
  let pool: Promise<WorkerPool> | undefined;
  let width = 1;
  let seen = 0;

  async function startPool(): Promise<WorkerPool> {
    const { WorkerPool } = await import('./worker-pool');
    const started = new WorkerPool({ network: evidence.network, settings }, { ...evidence, ...outside }, startWorker);
    width = started.size * CHUNKS_PER_WORKER + 1;
    return started;
  }

  async function judgeChunk(tokens: SourcedToken[]): Promise<Judged[]> {
    const judgement = { now: context.now(), at, audience, nonce, includeContent };
    if ((seen += tokens.length) < WORKERS_FROM_TOKENS) return judge(ownVerifier, tokens, judgement);
    return (await (pool ??= startPool())).judge(tokens, judgement);
  }

  try {
    yield* inOrder(chunks, () => width, judgeChunk, signal);
  } finally {
    await (await pool)?.close();
  }
}
