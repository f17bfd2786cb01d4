import type { JobState, Stage } from '@shared/api/jobs';
import type { Page, Paging } from '@shared/registry';
import { Store } from './database';

/** `interrupted` is never stored: it is a `running` job whose lock nobody holds. */
export type StoredState = Exclude<JobState, 'interrupted'>;

/** Members named `…Json` hold JSON text, whose shape is the jobs area's business. */
export interface JobRow {
  id: string;
  title: string;
  summary: string;
  reason: string | null;
  signersJson: string;
  resultJson: string | null;
  state: StoredState;
  /** The position of the first unfinished step. */
  next: number;
  stepCount: number;
  errorJson: string | null;
  pinJson: string | null;
  gasPrice: string | null;
  command: string | null;
  createdAt: string;
  updatedAt: string;
}

/** With how far its steps have come. */
export interface JobProgress extends JobRow {
  /** Of the step at hand, or else the last. */
  stage: Stage | null;
  /** How many steps a finished job went on from although the registry never showed them. */
  unseen: number;
}

export interface StepRow {
  jobId: string;
  position: number;
  name: string | null;
  planJson: string;
  stage: Stage;
  sender: string | null;
  nonce: number | null;
  hash: string | null;
  signedJson: string | null;
  /** 1 from the signature until the nonce is spent and the outcome has been acted on. */
  watched: 0 | 1;
  receiptJson: string | null;
  outputJson: string | null;
  updatedAt: string;
}

export type NewJob = Pick<JobRow, 'id' | 'title' | 'summary' | 'reason' | 'signersJson' | 'resultJson' | 'createdAt'> &
  Partial<Pick<JobRow, 'gasPrice' | 'command'>>;

const JOB = `id, title, summary, reason, signers AS signersJson, result AS resultJson, state, next,
  step_count AS stepCount, error AS errorJson, pin AS pinJson, gas_price AS gasPrice, command,
  created_at AS createdAt, updated_at AS updatedAt`;
const PROGRESS = `${JOB},
  (SELECT stage FROM job_step WHERE job_id = job.id AND position = min(job.next, job.step_count - 1)) AS stage,
  (SELECT count(*) FROM job_step WHERE job.state = 'done' AND job_id = job.id AND stage = 'mined') AS unseen`;
const STEP = `job_id AS jobId, position, name, plan AS planJson, stage, sender, nonce, hash, signed AS signedJson,
  watched, receipt AS receiptJson, output AS outputJson, updated_at AS updatedAt`;
const LISTED = `(NOT :unfinished OR state NOT IN ('done', 'abandoned')) AND (:until IS NULL OR created_at <= :until)
  AND (:search = '' OR instr(fold(concat_ws(' ', id, title, summary, reason, signers)), fold(:search))
    OR id IN (SELECT job_id FROM job_step WHERE hash = lower(:search))
    OR id IN (SELECT value FROM json_each(:also)) OR state IN (SELECT value FROM json_each(:also)))`;

export class OutboxStore extends Store {
  addJob(job: NewJob, steps: readonly Pick<StepRow, 'name' | 'planJson'>[]): void {
    this.atomically(() => {
      this.sql(
        `INSERT INTO job (id, title, summary, reason, signers, result, state, next, step_count, created_at, updated_at,
           gas_price, command)
         VALUES (:id, :title, :summary, :reason, :signersJson, :resultJson, 'running', 0, :count, :createdAt, :createdAt,
           :gasPrice, :command)`,
      ).run({ ...job, gasPrice: job.gasPrice ?? null, command: job.command ?? null, count: steps.length });
      const insert = this.sql(
        `INSERT INTO job_step (job_id, position, name, plan, stage, watched, updated_at)
         VALUES (:jobId, :position, :name, :planJson, 'planned', 0, :at)`,
      );
      steps.forEach((step, position) => insert.run({ ...step, jobId: job.id, position, at: job.createdAt }));
    });
  }

  job(id: string): JobRow | undefined {
    return this.#jobs('id = :id', { id })[0];
  }

  progressOf({ id }: JobRow): JobProgress {
    return this.sql(`SELECT ${PROGRESS} FROM job WHERE id = :id`).get({ id }) as JobProgress;
  }

  jobsStartingWith(prefix: string): JobRow[] {
    return this.#jobs('substr(id, 1, length(:prefix)) = :prefix LIMIT 2', { prefix });
  }

  /** Oldest first. */
  jobsIn(state: StoredState): JobRow[] {
    return this.#jobs('state = :state ORDER BY rowid', { state });
  }

  /** Newest first. */
  jobsOfCommand(command: string): JobRow[] {
    return this.#jobs('command = :command ORDER BY rowid DESC', { command });
  }

  clearCommand(id: string): void {
    this.sql('UPDATE job SET command = NULL WHERE id = :id').run({ id });
  }

  setGasPrice(id: string, price: string): void {
    this.sql('UPDATE job SET gas_price = :price WHERE id = :id').run({ id, price });
  }

  /** Grows with each job that is stored. */
  lastJobNumber(): number {
    return this.column<number>('SELECT max(rowid) FROM job').get() ?? 0;
  }

  jobsAfter(number: number): JobRow[] {
    return this.#jobs('rowid > :number ORDER BY rowid', { number });
  }

  /** Newest first. `also` has the ids and the states of jobs that a search finds whatever their text. */
  page(query: Paging & { unfinished: boolean; search?: string; until?: string; also?: string[] }): Page<JobProgress> {
    const { also = [], unfinished, search = '', until = null, offset, limit } = query;
    const filter = { also: JSON.stringify(also), unfinished: Number(unfinished), search: search.trim(), until };
    const sql = `SELECT ${PROGRESS} FROM job WHERE ${LISTED} ORDER BY rowid DESC LIMIT :limit OFFSET :offset`;
    const items = this.sql(sql).all({ ...filter, offset, limit }) as JobProgress[];
    return { items, total: this.column<number>(`SELECT count(*) FROM job WHERE ${LISTED}`).get(filter) ?? 0 };
  }

  /** Has no effect on a job that has ended, so that a runner cannot bring back one that was abandoned meanwhile. */
  setState(id: string, state: StoredState, at: string, { errorJson, pinJson }: Partial<JobRow> = {}): void {
    this.sql(
      `UPDATE job SET state = :state, error = :error, pin = :pin, updated_at = :at
       WHERE id = :id AND state NOT IN ('done', 'abandoned')`,
    ).run({ id, state, at, error: errorJson ?? null, pin: pinJson ?? null });
  }

  finishStep(step: StepRow): void {
    this.atomically(() => {
      this.saveStep(step);
      this.sql('UPDATE job SET next = :position + 1 WHERE id = :jobId AND next = :position').run(step);
    });
  }

  saveStep(step: StepRow): void {
    this.atomically(() => {
      this.sql(
        `UPDATE job_step SET stage = :stage, sender = :sender, nonce = :nonce, hash = :hash, signed = :signedJson,
           watched = :watched, receipt = :receiptJson, output = :outputJson, updated_at = :updatedAt
         WHERE job_id = :jobId AND position = :position`,
      ).run(step);
      this.sql('UPDATE job SET updated_at = :updatedAt WHERE id = :jobId').run(step);
    });
  }

  step(jobId: string, position: number): StepRow | undefined {
    return this.#steps('job_id = :jobId AND position = :position', { jobId, position })[0];
  }

  stepNamed(jobId: string, name: string): StepRow | undefined {
    return this.#steps('job_id = :jobId AND name = :name', { jobId, name })[0];
  }

  stepWithHash(hash: string): StepRow | undefined {
    return this.#steps('hash = :hash', { hash })[0];
  }

  steps(jobId: string, offset: number, limit: number): StepRow[] {
    const where = 'job_id = :jobId AND position >= :offset ORDER BY position LIMIT :limit';
    return this.#steps(where, { jobId, offset, limit });
  }

  lastMinedStep(jobId: string): StepRow | undefined {
    const where = "job_id = :jobId AND stage IN ('mined', 'visible') ORDER BY position DESC LIMIT 1";
    return this.#steps(where, { jobId })[0];
  }

  minedStepsNaming(text: string): StepRow[] {
    return this.#steps("stage IN ('mined', 'visible') AND instr(plan, :text) ORDER BY rowid", { text });
  }

  watchedSteps(): StepRow[] {
    return this.#steps('watched = 1', {});
  }

  /** Signed by this account, and neither seen mined nor known to be dead. */
  openStepsOf(sender: string): StepRow[] {
    return this.#steps('watched = 1 AND +sender = :sender AND receipt IS NULL', { sender });
  }

  /** Whether another transaction of ours was mined with this step's nonce. */
  wasReplaced({ sender, nonce, hash }: StepRow): boolean {
    const others = 'sender = :sender AND nonce = :nonce AND hash <> :hash AND receipt IS NOT NULL';
    return this.#steps(others, { sender, nonce, hash }).length > 0;
  }

  /** How many transactions of the account were seen mined. An honest ledger never counts fewer. */
  minedCount(address: string): number {
    return this.column<number>('SELECT mined_count FROM account WHERE address = ?').get(address) ?? 0;
  }

  noteMined(address: string, nonce: number): void {
    this.sql(
      `INSERT INTO account VALUES (:address, :nonce + 1)
       ON CONFLICT DO UPDATE SET mined_count = max(mined_count, excluded.mined_count)`,
    ).run({ address, nonce });
    this.sql('INSERT OR IGNORE INTO mined_nonce VALUES (:address, :nonce)').run({ address, nonce });
  }

  /** How many nonces from `first` up to `end` this workspace has spent, or may be about to. */
  countOwnNonces(address: string, first: number, end: number): number {
    const sql = `SELECT count(*) AS count FROM (SELECT nonce FROM mined_nonce WHERE address = :address
      UNION SELECT nonce FROM job_step WHERE watched = 1 AND +sender = :address) WHERE nonce >= :first AND nonce < :end`;
    return this.column<number>(sql).get({ address, first, end }) ?? 0;
  }

  pins(): Map<string, string> {
    return new Map(this.sql<[string, string]>('SELECT name, value FROM pin').raw().all());
  }

  setPin(name: string, value: string): void {
    this.sql('INSERT OR REPLACE INTO pin VALUES (:name, :value)').run({ name, value });
  }

  /** For a network that was set up anew: its chain, contracts and nonces are all unknown again. */
  forgetChain(): void {
    // Without its sender, a receipt from the old chain no longer proves that a nonce is spent.
    const disown = 'UPDATE job_step SET sender = NULL WHERE receipt IS NOT NULL AND watched = 0';
    this.atomically(() =>
      this.database.exec(`DELETE FROM pin; DELETE FROM account; DELETE FROM mined_nonce; ${disown}`),
    );
  }

  #jobs(where: string, values: object): JobRow[] {
    return this.sql(`SELECT ${JOB} FROM job WHERE ${where}`).all(values) as JobRow[];
  }

  #steps(where: string, values: object): StepRow[] {
    return this.sql(`SELECT ${STEP} FROM job_step WHERE ${where}`).all(values) as StepRow[];
  }
}
