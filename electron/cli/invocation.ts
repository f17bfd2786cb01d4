import type { Command, CommandOptions } from 'commander';
import type { Context, Task } from '@app/workspace/context';
import type { Input, Method, Result } from '@shared/api/index';
import { TrustdeskError } from '@shared/errors/index';
import type { ErrorKind } from '@shared/errors/table';
import { openContext } from '@wiring/open-context';
import { Output, type Lines } from './output';
import { ask } from './prompt';

export const EXIT_STATUS = { fine: 0, refused: 1, input: 2, unavailable: 3 } as const;
export type Outcome = 'fine' | ErrorKind;

const GRAVITY: Outcome[] = ['fine', 'unavailable', 'refused', 'input'];

export interface GlobalOptions {
  json?: boolean;
  yes?: boolean;
  network?: string;
  propose?: string;
  by?: string;
  /** In seconds. */
  validFor?: number;
}

const SIGN_WHILE_PROPOSING: Method[] = ['approvals.propose', 'jobs.resume'];

/** Whoever proposes expects nothing to happen yet. */
const notProposable = (): TrustdeskError =>
  new TrustdeskError('INVALID_INPUT', 'This cannot be proposed, so it was not done.', {
    remedy: 'Leave out --propose.',
  });

/** Ends a command early, and well. */
export class Finished extends Error {}

/** Each file that `command-table.ts` names exports one as `define`. */
export type DefineCommand = (command: Command, cli: Invocation) => void;

export const subcommand = (parent: Command, usage: string, description: string, options?: CommandOptions): Command =>
  parent.command(usage, options).description(description);

/** One run of the command line. */
export class Invocation {
  options: GlobalOptions = {};
  out = new Output(false);
  outcome: Outcome = 'fine';
  /** Set by a command whose status 1 is a judgement. An error that stops it then counts as undetermined. */
  judges = false;
  /** As it was parsed. */
  command: Command | undefined;
  /** Set once the command has asked for its own earlier job. The jobs that it approves then bear this digest. */
  digest: string | undefined;
  afterSuccess: (() => Promise<void>) | undefined;
  #context: Promise<Context> | undefined;
  #task: Task | undefined;

  configure(options: GlobalOptions): void {
    this.options = options;
    this.out = new Output(options.json ?? false);
  }

  /** Keeps the gravest outcome of several inputs. */
  record(outcome: Outcome): void {
    if (GRAVITY.indexOf(outcome) > GRAVITY.indexOf(this.outcome)) this.outcome = outcome;
  }

  context({ offline = false } = {}): Promise<Context> {
    return (this.#context ??= openContext({
      network: this.options.network,
      offline,
      askSecret: process.stdin.isTTY ? (question) => ask(question, { hidden: true }) : undefined,
    }));
  }

  /** Only a context that may go online detects a base URL's generation, which decides whose data it opens. */
  async reopenOnline(): Promise<Context> {
    await (await this.#context)?.close();
    this.#context = undefined;
    return this.context();
  }

  /** The first Ctrl+C or SIGTERM cancels the task; a second ends the process. */
  get task(): Task {
    if (!this.#task) {
      const controller = new AbortController();
      for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => controller.abort());
      this.#task = { signal: controller.signal, progress: (progress) => this.out.progress(progress) };
    }
    return this.#task;
  }

  /** For commands that serve: resolves at Ctrl+C or SIGTERM. */
  untilStopped(): Promise<void> {
    const { signal } = this.task;
    return new Promise((resolve) => (signal.aborted ? resolve() : signal.addEventListener('abort', () => resolve())));
  }

  async call<M extends Method>(method: M, input: Input<M>): Promise<Result<M>> {
    const { call, effectOf } = await import('@wiring/dispatch'); // zod, and every operation's schema
    if (this.options.propose && effectOf(method) === 'sign' && !SIGN_WHILE_PROPOSING.includes(method))
      throw notProposable();
    return call(await this.context(), method, input, this.task);
  }

  /** For an operation that needs no network. */
  async callOffline<M extends Method>(method: M, input: Input<M>): Promise<Result<M>> {
    await this.context({ offline: true });
    return this.call(method, input);
  }

  /** Says that what was printed may be out of date, which the exit status must show too. */
  noteUnavailable(text = 'The registry did not answer, so these are as they were last seen.'): void {
    this.out.note(text);
    this.record('unavailable');
  }

  /** Shows what is about to happen, and throws unless the user agrees. */
  async confirm(lines: Lines, question = 'Sign?'): Promise<void> {
    if (this.options.propose) throw notProposable();
    await this.agree(lines, question);
  }

  /** For the one question that may be asked while proposing. */
  async agree(lines: Lines, question: string): Promise<void> {
    this.out.note(lines);
    if (this.options.yes) return;
    if (!/^y(es)?$/i.test((await ask(`${question} [y/N]`)).trim())) {
      throw new TrustdeskError('NOT_CONFIRMED', 'Not confirmed, so nothing was done.');
    }
  }

  async close(): Promise<void> {
    this.out.clearProgress();
    await (await this.#context?.catch(() => undefined))?.close();
  }
}
