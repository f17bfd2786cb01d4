import type { ServerResponse } from 'node:http';

const CHECK_MS = 500;
// After `trustdesk sandbox` ends, a workspace that joined by URL holds no lease: its requests are all that shows it.
export const IDLE_AFTER_FOREGROUND_MS = 1000;

/** Decides when the daemon exits: nobody holds a lease and nobody has asked for a while, or its folder is gone. */
export class Lifetime {
  #leases = 0;
  #foregroundLeases = 0;
  #foregroundEnded = false;
  #usedAt = performance.now();

  constructor(
    private readonly idleMs: number,
    private readonly ownsItsFolder: () => boolean,
    private readonly exit: () => void,
  ) {
    setInterval(() => this.#check(), CHECK_MS).unref();
  }

  get leases(): number {
    return this.#leases;
  }

  touch(): void {
    this.#usedAt = performance.now();
  }

  hold(lease: ServerResponse, foreground: boolean): void {
    this.#leases++;
    if (foreground) this.#foregroundLeases++;
    lease.once('close', () => {
      this.#leases--;
      if (foreground) this.#foregroundEnded = --this.#foregroundLeases === 0;
      else if (!this.#foregroundEnded) this.touch();
      this.#check();
    });
  }

  #check(): void {
    const idle = performance.now() - this.#usedAt > (this.#foregroundEnded ? IDLE_AFTER_FOREGROUND_MS : this.idleMs);
    if ((idle && this.#leases === 0) || !this.ownsItsFolder()) this.exit();
  }
}
