import { ownWriteCounter } from '@app/mirror/own-writes';
import type { Context } from '@app/workspace/context';
import { handled } from '@app/workspace/map-few';
import { secondsOf } from '@trust/time';
import type { VerifyOptions, WalletRequest } from '@trust/verifier-options';
import { assembleVerifier, type SourcedToken } from '../assemble';
import { batchReuseMs, openVerifierParts, type OpenVerifierOptions } from '../open-verifier';
import { judge, type Judged } from './judge';
import { startVerifyWorkers, WORKERS, type Turn, type VerifyWorkers } from './verify-workers';

/**
 * Works on several items at once and gives the results in the items' order. It reads no further ahead than `width`,
 * and never holds a finished result back to wait for more input.
 */
export async function* inOrder<Item, Result>(
  items: AsyncIterable<Item>,
  width: () => number,
  work: (item: Item) => Promise<Result>,
  signal: AbortSignal,
): AsyncGenerator<Result> {
  const input = items[Symbol.asyncIterator]();
  const underWay: Promise<Result>[] = [];
  const read = (): Promise<IteratorResult<Item>> => handled(input.next());
  let next: Promise<IteratorResult<Item>> | undefined = read();
  let interrupt = (): void => undefined;
  const onAbort = (): void => interrupt();
  signal.addEventListener('abort', onAbort);
  try {
    while (next || underWay.length > 0) {
      signal.throwIfAborted();
      const reading = underWay.length < width() ? next : undefined;
      const arrived: IteratorResult<Item> | undefined = await new Promise((resolve, reject) => {
        interrupt = () => reject(signal.reason);
        reading?.then(resolve, reject);
        underWay[0]?.then(() => resolve(undefined), reject);
      });
      if (!arrived) yield await (underWay.shift() as Promise<Result>);
      else if (arrived.done) next = undefined;
      else {
        underWay.push(handled(work(arrived.value)));
        next = read();
      }
    }
  } finally {
    signal.removeEventListener('abort', onAbort);
    // Not awaited: a read of standard input may never end.
    if (next) void handled(Promise.resolve(input.return?.()));
  }
}

export interface BatchOptions
  extends OpenVerifierOptions, Pick<VerifyOptions, 'atIssue' | 'audience' | 'nonce' | 'includeContent'> {
  wallet?: WalletRequest;
  signal: AbortSignal;
}

/** Those of a batch's options that bear on each token. */
export function verifyOptionsOf(options: Omit<BatchOptions, 'signal'>, now: Date): VerifyOptions {
  const { wallet, at, atIssue, audience, nonce, includeContent } = options;
  return { ...wallet, now, at, atIssue, audience, nonce, includeContent };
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
  const { signal, reuseMs = batchReuseMs(context) } = options;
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
    return { options: verifyOptionsOf(options, now), period };
  }
  const judgeChunk = (tokens: SourcedToken[]): Promise<Judged[]> =>
    workers ? workers.judge(tokens, turnNow) : judge(ownVerifier, tokens, turnNow().options);

  try {
    yield* inOrder(startingWorkers(), () => (workers ? WORKERS * CHUNKS_PER_WORKER : 1), judgeChunk, signal);
  } finally {
    await workers?.close();
  }
}
