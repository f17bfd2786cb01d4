import { ownWriteCounter } from '@app/mirror/own-writes';
import type { Context } from '@app/workspace/context';
import { secondsOf } from '@trust/time';
import type { VerifyOptions, WalletRequest } from '@trust/verifier-options';
import { assembleVerifier, type SourcedToken } from '../assemble';
import { batchReuseMs, openVerifierParts, type OpenVerifierOptions } from '../open-verifier';
import { inOrder } from './in-order';
import { judge, type Judged } from './judge';
import { startVerifyWorkers, WORKERS, type Turn, type VerifyWorkers } from './verify-workers';

export interface BatchOptions
  extends OpenVerifierOptions, Pick<VerifyOptions, 'atIssue' | 'audience' | 'nonce' | 'includeContent'> {
  wallet?: WalletRequest;
  signal: AbortSignal;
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
  const { at, atIssue, audience, nonce, includeContent, wallet, signal, reuseMs = batchReuseMs(context) } = options;
  const parts = await openVerifierParts(context, { ...options, reuseMs });
  const ownVerifier = assembleVerifier(parts);
  let workers: VerifyWorkers | undefined;

  async function* startingWorkers(): AsyncGenerator<SourcedToken[]> {
    let seen = 0;
    for await (const tokens of chunks) {
      if ((seen += tokens.length) >= WORKERS_FROM_TOKENS) workers ??= await startVerifyWorkers(parts);
      yield tokens;
    }
  }

  /** Where answers may be reused at all, workers ask again each second, and at once after a write of our own. */
  function turnNow(): Turn {
    const now = context.now();
    const period = reuseMs >= 1000 ? `${secondsOf(now)} ${ownWriteCounter(context)()}` : undefined;
    return { options: { ...wallet, now, at, atIssue, audience, nonce, includeContent }, period };
  }
  const judgeChunk = (tokens: SourcedToken[]): Promise<Judged[]> =>
    workers ? workers.judge(tokens, turnNow) : judge(ownVerifier, tokens, turnNow().options);

  try {
    yield* inOrder(startingWorkers(), () => (workers ? WORKERS * CHUNKS_PER_WORKER : 1), judgeChunk, signal);
  } finally {
    await workers?.close();
  }
}
