import { messageOf, TrustdeskError } from '@shared/errors/index';
import type { Task } from '@shared/progress';
import { plural } from '@shared/text';
import type { Mirror } from '@store/mirror/mirror';
import { isJunk, isServerFault, Reading, type Source, type Tolerance } from './reading';
import { Outage } from './sync-http';

export interface Step {
  /** Unique within a sync. */
  name: string;
  read(reading: Reading): Promise<void>;
}

/** What an interrupted sync read longer ago than this is read again. */
export const RESUME_WITHIN_MS = 15 * 60 * 1000;

const FLUSH_AFTER_MS = 100;
const MAX_WAITING_STEPS = 64;
const MAX_FAILING_SHARE = 0.1;
const MIN_OUTAGES_TO_GIVE_UP = 16;

interface Setting {
  mirror: Mirror;
  source: Source;
  concurrency: number;
  task: Task;
  /** Ends the requests that are under way. */
  abort(reason: unknown): void;
}

/** Runs the steps of one sync. Each is stored together with the mark that it is done, so a crash repeats none. */
export class StepRunner {
  readonly #startedAt: number;
  readonly #tried = new Set<string>();
  #waiting: { name: string; reading?: Reading }[] = [];
  #flushedAt = performance.now();
  #failed: { step: Step; error: unknown }[] = [];
  #outagesInARow = 0;

  constructor(private readonly setting: Setting) {
    this.#startedAt = setting.source.now();
  }

  /** Steps that were done or tried already are left out. */
  async run(message: string, steps: readonly Step[]): Promise<void> {
    const fresh = steps.filter(({ name }) => !this.#tried.has(name) && this.#tried.add(name));
    await this.#runAll(message, fresh, (step) => (this.#isDone(step) ? undefined : this.#try(step, 'nothing')));
  }

  /** Tries the failed steps again, now keeping junk as gaps. Call it once the registry has shown that it is well. */
  async retryFailed(): Promise<void> {
    const steps = this.#failed.splice(0).map(({ step }) => step);
    // Where much fails, the fault is the server's, and says nothing about the records.
    const isWidespread = steps.length > this.#tried.size * MAX_FAILING_SHARE;
    const toleranceFor = ({ name }: Step): Tolerance => {
      if (isWidespread) return 'new-junk';
      // What also failed in the run before this one will not get better by waiting.
      return this.setting.mirror.syncs.step(name)?.failed ? 'server-faults' : 'junk';
    };
    await this.#runAll('Asking again', steps, (step) => this.#try(step, toleranceFor(step)));
  }

  /** Throws unless every step has succeeded. */
  assertComplete(): void {
    const [first] = this.#failed;
    if (!first) return;
    this.#waiting = this.#failed.filter(({ error }) => isServerFault(error)).map(({ step }) => ({ name: step.name }));
    this.#flush();
    const what = `${plural(this.#failed.length, 'record')} could not be read, such as ${first.step.name}`;
    throw new TrustdeskError('NETWORK_UNAVAILABLE', `${what}: ${messageOf(first.error)}`);
  }

  #isDone({ name }: Step): boolean {
    const mark = this.setting.mirror.syncs.step(name);
    const age = this.#startedAt - (mark?.at ?? 0);
    return mark !== undefined && !mark.failed && age >= 0 && age < RESUME_WITHIN_MS;
  }

  async #runAll(
    message: string,
    steps: readonly Step[],
    run: (step: Step) => Promise<void> | undefined,
  ): Promise<void> {
    const { concurrency, task, abort } = this.setting;
    const queue = steps.values();
    const fatal: unknown[] = [];
    let done = 0;
    const work = async (): Promise<void> => {
      try {
        for (const step of queue) {
          if (fatal.length > 0) return;
          await run(step);
          if (++done % 16 === 0 || done === steps.length) task.progress({ message, done, total: steps.length });
        }
      } catch (error) {
        fatal.push(error);
        abort(error);
      }
    };
    await Promise.all(Array.from({ length: concurrency }, work));
    this.#flush();
    if (fatal.length > 0) throw fatal[0];
  }

  async #try(step: Step, tolerance: Tolerance): Promise<void> {
    const reading = new Reading(this.setting.source, tolerance);
    try {
      await step.read(reading);
    } catch (error) {
      if (!isJunk(error) && (!(error instanceof Outage) || this.#isDown(error))) throw error;
      this.#failed.push({ step, error });
      return;
    }
    this.#outagesInARow = 0;
    const waiting = this.#waiting.push({ name: step.name, reading });
    if (waiting >= MAX_WAITING_STEPS || performance.now() - this.#flushedAt > FLUSH_AFTER_MS) this.#flush();
  }

  /** Failing requests take longest, so a few bad records can end a round with as many outages in a row as it runs at once. */
  #isDown({ fault }: Outage): boolean {
    const allowance = fault === 'server' ? this.setting.concurrency : 0;
    return ++this.#outagesInARow >= MIN_OUTAGES_TO_GIVE_UP + allowance;
  }

  #flush(): void {
    const { mirror, source } = this.setting;
    const waiting = this.#waiting.splice(0);
    if (waiting.length === 0) return;
    const now = source.now();
    mirror.transaction(() => {
      mirror.writer.observe(
        waiting.flatMap(({ reading }) => reading?.observations ?? []),
        now,
      );
      for (const { name, reading } of waiting)
        mirror.syncs.markStep(name, { at: reading?.startedAt ?? now, failed: !reading });
    });
    this.#flushedAt = performance.now();
  }
}
