import { callControl, type ControlOptions } from './control-client';
import type { Instance } from './instance';
import { launch, portTaken, type Launch } from './launch';
import { takeLease, type Lease } from './lease';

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

  /** Once the returned lease ends, the sandbox stays only as long as others use it. */
  async holdInForeground(): Promise<Lease> {
    return (await this.#open({ foreground: true })).lease;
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
