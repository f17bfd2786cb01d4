import type { Context } from '@app/workspace/context';
import type { VerifyOptions, WalletRequest } from '@trust/verifier-options';
import { assembleVerifier, type SourcedToken } from '../assemble';
import { batchReuseMs, openVerifierParts, type OpenVerifierOptions } from '../open-verifier';
import { inOrder } from './in-order';
import { judge } from './judge';
import type { Judged } from './messages';
import type { StartWorker, WorkerPool } from './worker-pool';

export interface BatchOptions
  extends OpenVerifierOptions, Pick<VerifyOptions, 'atIssue' | 'audience' | 'nonce' | 'includeContent'> {
  wallet?: WalletRequest;
  signal: AbortSignal;
  startWorker?: StartWorker;
}

/** Fewer than this are done before a worker would have started. */
export const WORKERS_FROM_TOKENS = 90;
/** Reports come out in order, so without this lead one slow chunk would leave the other workers idle. */
const CHUNKS_PER_WORKER = 4;

/** The reports of each chunk, in the order of the input. Memory does not grow with the number of tokens. */
export async function* verifyChunks(
  context: Context,
  chunks: AsyncIterable<SourcedToken[]>,
  options: BatchOptions,
): AsyncGenerator<Judged[]> {
  const { at, atIssue, audience, nonce, includeContent, wallet, signal, startWorker } = options;
  const parts = await openVerifierParts(context, {
    reuseMs: batchReuseMs(context),
    ...options,
  });
  const { evidence, outside, trustedLists, settings } = parts;
  const ownVerifier = assembleVerifier(parts);
  let pool: WorkerPool | undefined;

  /** The pool is there before its first chunk, so that all its workers start together. It starts none by itself. */
  async function* openingPool(): AsyncGenerator<SourcedToken[]> {
    let seen = 0;
    for await (const tokens of chunks) {
      if (!pool && (seen += tokens.length) >= WORKERS_FROM_TOKENS) {
        const { WorkerPool } = await import('./worker-pool');
        pool = new WorkerPool(
          { network: evidence.network, settings },
          { ...evidence, ...outside, ...trustedLists },
          startWorker,
        );
      }
      yield tokens;
    }
  }

  const judgement = (): VerifyOptions => ({
    ...wallet,
    now: context.now(),
    at,
    atIssue,
    audience,
    nonce,
    includeContent,
  });
  const judgeChunk = (tokens: SourcedToken[]): Promise<Judged[]> =>
    pool ? pool.judge(tokens, judgement) : judge(ownVerifier, tokens, judgement());

  try {
    yield* inOrder(openingPool(), () => (pool ? pool.size * CHUNKS_PER_WORKER : 1), judgeChunk, signal);
  } finally {
    await pool?.close();
  }
}
