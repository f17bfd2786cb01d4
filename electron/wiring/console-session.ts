import { z } from 'zod';
import { startBackgroundWork } from '@app/admin/console/background';
import { replyOf } from '@app/admin/console/reply';
import { CLOSING, type Context } from '@app/workspace/context';
import { fileExchange, type FileExchange } from '@app/workspace/files/exchange';
import type { Reply } from '@shared/bridge';
import type { AppEvent } from '@shared/events';
import { parseInput } from '@shared/parse';
import type { Progress } from '@shared/progress';
import { dispatch } from './dispatch';
import { openContext, type OpenOptions } from './open-context';

const Call = z.object({ id: z.string().max(100), method: z.string().max(100), input: z.unknown() });
const PROGRESS_INTERVAL_MS = 50;
const CHANGE_INTERVAL_MS = 100;

interface RunningCall {
  controller: AbortController;
  reply: Promise<Reply>;
}

/** An open console, behind either transport: it runs the renderer's calls on the selected network. */
export class ConsoleSession {
  readonly #listeners = new Set<(event: AppEvent) => void>();
  readonly #running = new Map<string, RunningCall>();
  #context: Promise<Context>;
  #changeTimer: NodeJS.Timeout | undefined;

  private constructor(private readonly options: OpenOptions) {
    this.#context = this.#openContext(options.network);
  }

  static async open(options: OpenOptions = {}): Promise<ConsoleSession> {
    const session = new ConsoleSession(options);
    await session.#context;
    return session;
  }

  async #openContext(network: string | undefined): Promise<Context> {
    const context = await openContext({ ...this.options, network, emit: (event) => this.emit(event) });
    startBackgroundWork(context);
    return context;
  }

  /** Calls that are under way finish on the network that they started on. */
  #followSelectedNetwork(): void {
    const previous = this.#context;
    const underWay = [...this.#running.values()].map(({ reply }) => reply);
    const next = this.#openContext(undefined);
    this.#context = next.catch(() => previous);
    next
      .then(() => Promise.all(underWay))
      .then(async () => (await previous).close())
      .catch(() => undefined);
  }

  emit(event: AppEvent): void {
    if (event.type === 'network') this.#followSelectedNetwork();
    if (event.type !== 'changed') return this.#announce(event);
    // A job of a thousand steps must not make every screen read a thousand times.
    if (this.#changeTimer) return;
    this.#changeTimer = setTimeout(() => {
      this.#changeTimer = undefined;
      this.#announce(event);
    }, CHANGE_INTERVAL_MS).unref();
  }

  #announce(event: AppEvent): void {
    for (const listener of this.#listeners) listener(event);
  }

  subscribe(listener: (event: AppEvent) => void): () => void {
    this.#listeners.add(listener);
    return () => void this.#listeners.delete(listener);
  }

  async call(message: unknown, onProgress: (id: string, progress: Progress) => void): Promise<Reply> {
    const parsed = Call.safeParse(message);
    if (!parsed.success) return replyOf(() => parseInput(Call, message, 'The call'));
    const { id, method, input } = parsed.data;
    const controller = new AbortController();
    let last = { at: 0, message: '' };
    const progress = (update: Progress): void => {
      const at = performance.now();
      if (update.message === last.message && at - last.at < PROGRESS_INTERVAL_MS) return;
      last = { at, message: update.message };
      onProgress(id, update);
    };
    const context = this.#context;
    const reply = replyOf(async () => dispatch(await context, method, input, { signal: controller.signal, progress }));
    this.#running.set(id, { controller, reply });
    return reply.finally(() => this.#running.delete(id));
  }

  cancel(id: unknown): void {
    if (typeof id === 'string') this.#running.get(id)?.controller.abort();
  }

  async files(): Promise<FileExchange> {
    return fileExchange(await this.#context);
  }

  async close(): Promise<void> {
    const running = [...this.#running.values()];
    for (const { controller } of running) controller.abort(CLOSING);
    await Promise.all(running.map(({ reply }) => reply));
    await (await this.#context).close();
  }
}
