import type { FastifyBaseLogger } from 'fastify';
import { messageOf } from '@shared/errors/index';

type Work = () => Promise<unknown>;

/** Work that the gateway does between requests, and as it stops. */
export class BackgroundWork {
  readonly #timers: NodeJS.Timeout[] = [];
  readonly #running = new Map<Work, Promise<void>>();
  readonly #last: Work[] = [];

  constructor(private readonly log: FastifyBaseLogger) {}

  every(seconds: number, what: string, work: Work): void {
    const run = (): void => {
      if (this.#running.has(work)) return;
      this.#running.set(
        work,
        this.#attempt(what, work).finally(() => this.#running.delete(work)),
      );
    };
    // A longer interval overflows the timer, which then fires without pause.
    this.#timers.push(setInterval(run, Math.min(seconds * 1000, 2 ** 31 - 1)));
  }

  onStop(work: Work): void {
    this.#last.push(work);
  }

  async stop(): Promise<void> {
    for (const timer of this.#timers.splice(0)) clearInterval(timer);
    await Promise.all(this.#running.values());
    for (const work of this.#last.splice(0)) await this.#attempt('Stopping', work);
  }

  async #attempt(what: string, work: Work): Promise<void> {
    try {
      await work();
    } catch (error) {
      this.log.warn(`${what} failed: ${messageOf(error)}`);
    }
  }
}
