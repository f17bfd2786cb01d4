import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { callControl, type ControlOptions } from './control-client';
import type { Instance } from './instance';
import { launch, portTaken, type Launch } from './launch';
import { takeLease, type Lease } from './lease';
import { IDLE_AFTER_FOREGROUND_MS } from './lifetime';

const POLL_MS = 100;

export interface Connection {
  instance: Instance;
  lease: Lease;
}

/** One process's hold on a workspace's sandbox. */
export class SandboxHandle {
  #connection: Promise<Connection> | undefined;

  constructor(private readonly how: Launch) {}

  /** Starts the sandbox or joins the running one. The lease is kept until either side ends. */
  connect(): Promise<Connection> {
    if (this.#connection) return this.#connection;
    const connection = (this.#connection = this.#open());
    const forget = (): void => {
      if (this.#connection === connection) this.#connection = undefined;
    };
    connection.then(({ lease }) => lease.ended).then(forget, forget);
    return connection;
  }

  /** As `connect`, but asks: a new connection can be refused before the end of a killed sandbox's lease arrives. */
  async ensureRunning(): Promise<void> {
    const held = this.#connection;
    if (held) {
      await held;
      const isGone = !(await this.ifRunning(async () => true));
      if (isGone && this.#connection === held) this.#connection = undefined;
    }
    await this.connect();
  }

  /** Holds the sandbox until the signal, then sees it off unless others use it. Ends early if it stops. */
  async runInForeground(signal: AbortSignal): Promise<void> {
    const { lease } = await this.#open({ foreground: true });
    if (!signal.aborted) await Promise.race([lease.wait(), once(signal, 'abort')]);
    lease.release();
    (await this.#connection)?.lease.release();
    this.#connection = undefined;
    for (let waited = 0; waited <= IDLE_AFTER_FOREGROUND_MS * 1.5; waited += POLL_MS) {
      await sleep(POLL_MS);
      if ((await this.ifRunning(async (held) => held.lease.others)) !== 0) return;
    }
  }

  async call<Result>(action: string, input?: unknown, options?: ControlOptions): Promise<Result> {
    return callControl((await this.connect()).instance, action, input, options);
  }

  /** Does something with the sandbox if it runs, and starts none. */
  async ifRunning<Result>(work: (connection: Connection) => Promise<Result>): Promise<Result | undefined> {
    const instance = this.how.folder.read();
    const lease = instance && (await takeLease(instance));
    if (!instance || typeof lease !== 'object') return undefined;
    try {
      return await work({ instance, lease });
    } finally {
      lease.release();
    }
  }

  async stop(): Promise<void> {
    await this.ifRunning(async ({ instance, lease }) => {
      await callControl(instance, 'stop');
      await lease.wait();
    });
    this.#connection = undefined;
  }

  async #open(options: { foreground?: boolean } = {}): Promise<Connection> {
    const instance = await this.how.folder.readOrCreate();
    const joined = await takeLease(instance, options);
    if (joined === 'stranger') throw portTaken(instance);
    return { instance, lease: joined === 'nobody' ? await launch(this.how, instance, options) : joined };
  }
}
