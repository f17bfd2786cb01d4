import { setImmediate as letOthersRun } from 'node:timers/promises';
import type { Task } from '@app/workspace/context';
import { handled, mapFew } from '@app/workspace/map-few';
import { messageOf, TrustdeskError } from '@shared/errors/index';
import { plural } from '@shared/text';
import type { Mirror } from '@store/mirror/mirror';
import type { RecordKey } from '@store/mirror/records';
import type { BatchWriter } from './batch-writer';
import { isJunk, isServerFault, Reading, type Source, type Tolerance } from './reading';
import { Outage } from './sync-http';

export interface SyncStep {
  /** Unique within a sync. */
  name: string;
  /** The one record that it reads, if it reads no other. */
  key?: RecordKey;
  read(reading: Reading): Promise<void>;
}

const FLUSH_AFTER_MS = 250;
const MAX_WAITING_STEPS = 128;
const MAX_BATCHES_AHEAD = 16;
const STEPS_WORTH_A_WORKER = 200;
const MAX_FAILING_SHARE = 0.1;
const MIN_OUTAGES_TO_GIVE_UP = 16;

const strict = (_step: SyncStep): Tolerance => 'nothing';

interface Setting {
  mirror: Mirror;
  source: Source;
  writer: BatchWriter;
  concurrency: number;
  task: Task;
  /** Ends the requests that are under way. */
  abort(reason: unknown): void;
}

/** Runs the steps of one sync. */
export class StepRunner {
  /** Once the logs are all stored, a DID's records are dated as its document arrives, while others are being read. */
  hasAllLogs = false;
  readonly #tried = new Set<string>();
  #waiting: Reading[] = [];
  #flushedAt = performance.now();
  #failed: { step: SyncStep; error: unknown }[] = [];
  #hasFailures = false;
  #outagesInARow = 0;
  readonly #storing: Promise<void>[] = [];

  constructor(private readonly setting: Setting) {}

  /** Steps that this run has tried already are left out. */
  async run(message: string, steps: readonly SyncStep[]): Promise<void> {
    await letOthersRun();
    const fresh = steps.filter(({ name }) => !this.#tried.has(name) && this.#tried.add(name));
    // In the order of the mirror's indexes, a commit rewrites a few of their pages instead of one for each record.
    if (fresh.length >= STEPS_WORTH_A_WORKER) {
      await letOthersRun();
      fresh.sort((a, b) => (a.name < b.name ? -1 : 1));
    }
    await this.runAll(message, fresh);
  }

  /** Tries the failed steps again, now keeping junk as gaps. Call it once the registry has shown that it is well. */
  async retryFailed(): Promise<void> {
    const steps = this.#failed.splice(0).map(({ step }) => step);
    // Where much fails, the fault is the server's, and says nothing about the records.
    const isWidespread = steps.length > this.#tried.size * MAX_FAILING_SHARE;
    const toleranceFor = ({ name }: SyncStep): Tolerance => {
      if (isWidespread) return 'new-junk';
      // What also failed in the run before this one will not get better by waiting.
      return this.setting.mirror.syncs.hasFailed(name) ? 'server-faults' : 'junk';
    };
    await this.runAll('Asking again', steps, toleranceFor);
  }

  /** Throws unless every step has succeeded. */
  assertComplete(): void {
    const [first] = this.#failed;
    if (!first) return;
    const { mirror, source } = this.setting;
    const suspects = this.#failed.flatMap(({ step, error }) => (isServerFault(error) ? step.name : []));
    mirror.transaction(() => mirror.syncs.noteFailures(suspects, source.now()));
    const what = `${plural(this.#failed.length, 'record')} could not be read, such as ${first.step.name}`;
    throw new TrustdeskError('NETWORK_UNAVAILABLE', `${what}: ${messageOf(first.error)}`);
  }

  /** Whether or not they have been tried. */
  async runAll(message: string, steps: readonly SyncStep[], toleranceFor = strict): Promise<void> {
    const { concurrency, task, abort } = this.setting;
    const isBulk = steps.length >= STEPS_WORTH_A_WORKER;
    let done = 0;
    const work = async (step: SyncStep): Promise<void> => {
      await this.#try(step, toleranceFor(step));
      if (this.#waiting.length >= MAX_WAITING_STEPS || performance.now() - this.#flushedAt > FLUSH_AFTER_MS)
        await this.#flush(isBulk, isBulk ? MAX_BATCHES_AHEAD : 0);
      if (++done % 16 === 0 || done === steps.length) task.progress({ message, done, total: steps.length });
    };
    const endAll = (error: unknown): never => {
      abort(error);
      throw error;
    };
    await mapFew(steps, (step) => work(step).catch(endAll), concurrency).finally(() => this.#flush(isBulk, 0));
  }

  async #try(step: SyncStep, tolerance: Tolerance): Promise<void> {
    const reading = new Reading(this.setting.source, tolerance);
    try {
      await step.read(reading);
    } catch (error) {
      if (!isJunk(error) && (!(error instanceof Outage) || this.#isDown(error))) throw error;
      this.#failed.push({ step, error });
      this.#hasFailures = true;
      return;
    }
    this.#outagesInARow = 0;
    this.#waiting.push(reading);
  }

  /** Failing requests take longest, so a few bad records can end a round with as many outages in a row as it runs at once. */
  #isDown({ fault }: Outage): boolean {
    const allowance = fault === 'server' ? this.setting.concurrency : 0;
    return ++this.#outagesInARow >= MIN_OUTAGES_TO_GIVE_UP + allowance;
  }

  /** Resolves when no more than so many batches remain to be stored. */
  async #flush(isBulk: boolean, mostAhead: number): Promise<void> {
    const { writer, source } = this.setting;
    const observations = this.#waiting.splice(0).flatMap(({ observations }) => observations);
    this.#flushedAt = performance.now();
    if (observations.length > 0) {
      const isDated = this.hasAllLogs && !this.#hasFailures;
      this.#storing.push(handled(writer.write({ observations, now: source.now(), isDated }, isBulk)));
    }
    while (this.#storing.length > mostAhead) {
      const [oldest] = this.#storing;
      await oldest;
      if (this.#storing[0] === oldest) void this.#storing.shift();
    }
  }
}
