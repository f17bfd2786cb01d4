import { availableParallelism } from 'node:os';
import { Worker } from 'node:worker_threads';
import pLimit from 'p-limit';
import { entryPath } from '@app/workspace/installation';
import { TrustdeskError } from '@shared/errors/index';
import type { VerifyOptions } from '@trust/verifier-options';
import type { SourcedToken } from '../assemble';
import type { FromWorker, Judged, Question, Sources, ToWorker, WorkerSetup } from './messages';

const MAX_WORKERS = 8;
/** One at work, and one for the waits of the first. */
const CHUNKS_HELD = 2;

interface Member {
  worker: Worker;
  chunks: Map<number, { resolve(judged: Judged[]): void; reject(cause: unknown): void }>;
}

export type StartWorker = (setup: WorkerSetup) => Worker;

const startVerifyWorker: StartWorker = (workerData) => new Worker(entryPath('verify-worker'), { workerData });

/** Workers start as the work grows, up to one for each core. */
export class WorkerPool {
  readonly size = Math.min(availableParallelism(), MAX_WORKERS);
  readonly #members = new Set<Member>();
  readonly #editions = new WeakMap<object, number>();
  readonly #turns = pLimit(this.size * CHUNKS_HELD);
  #lastNumber = 0;
  #closed = false;

  constructor(
    private readonly setup: WorkerSetup,
    private readonly sources: Sources,
    private readonly startWorker = startVerifyWorker,
  ) {}

  /** A chunk is judged as of its turn, however long it waited. If its worker dies it is tried once more, on another. */
  async judge(tokens: SourcedToken[], optionsNow: () => VerifyOptions): Promise<Judged[]> {
    const send = () => this.#send(tokens, optionsNow());
    try {
      return await this.#turns(() => send().catch(send));
    } catch (cause) {
      const message = `A worker stopped twice while verifying from ${tokens[0]?.source} on. No later token was judged.`;
      throw new TrustdeskError('WORKER_DIED', message, { cause });
    }
  }

  async close(): Promise<void> {
    this.#closed = true;
    await Promise.all([...this.#members].map(({ worker }) => worker.terminate()));
  }

  async #send(tokens: SourcedToken[], options: VerifyOptions): Promise<Judged[]> {
    if (this.#closed) throw new Error('The pool is closed.');
    const { worker, chunks } = this.#leastBusy();
    const id = ++this.#lastNumber;
    worker.postMessage({ type: 'chunk', id, tokens, options } satisfies ToWorker);
    return new Promise((resolve, reject) => chunks.set(id, { resolve, reject }));
  }

  #leastBusy(): Member {
    const [member] = [...this.#members].sort((a, b) => a.chunks.size - b.chunks.size);
    return member && (member.chunks.size === 0 || this.#members.size >= this.size) ? member : this.#start();
  }

  #start(): Member {
    const member: Member = { worker: this.startWorker(this.setup), chunks: new Map() };
    const { worker, chunks } = member;
    const lose = (cause: unknown): void => {
      this.#members.delete(member);
      for (const chunk of chunks.values()) chunk.reject(cause);
      chunks.clear();
      void worker.terminate();
    };
    worker.on('error', lose).once('exit', lose);
    worker.on('message', (message: FromWorker) => {
      if (message.type === 'question') return void this.#answer(worker, message).catch(lose);
      chunks.get(message.id)?.resolve(message.judged);
      chunks.delete(message.id);
    });
    this.#members.add(member);
    return member;
  }

  async #answer(worker: Worker, { id, method, args, held }: Question): Promise<void> {
    const answer = await (this.sources[method] as (...args: unknown[]) => Promise<object>)(...args);
    let edition = this.#editions.get(answer);
    if (edition === undefined) this.#editions.set(answer, (edition = ++this.#lastNumber));
    worker.postMessage({
      type: 'reply',
      id,
      edition,
      answer: edition === held ? undefined : answer,
    } satisfies ToWorker);
  }
}
