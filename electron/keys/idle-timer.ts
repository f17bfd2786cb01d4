const LOOK_INTERVAL_MS = 5000;

/** Goes by the wall clock, since a timer stands still while the computer sleeps. */
export class IdleTimer {
  #lastActive = Date.now();
  readonly #timer: NodeJS.Timeout;

  constructor(
    private readonly limitMs: number,
    private readonly onIdle: () => void,
  ) {
    this.#timer = setInterval(() => this.#look(), Math.min(limitMs, LOOK_INTERVAL_MS)).unref();
  }

  /** Activity that comes too late does not undo the wait. */
  touch(): void {
    this.#look();
    this.#lastActive = Date.now();
  }

  stop(): void {
    clearInterval(this.#timer);
  }

  #look(): void {
    if (Date.now() - this.#lastActive >= this.limitMs) this.onIdle();
  }
}
