import type { Prepare } from '../database';
import { LATEST } from './records';

export interface SyncRun {
  id: number;
  startedAt: number;
  finishedAt: number | null;
  error: string | null;
}

/** `ledger` is what the logs name. `accreditations` adds the status lists that those cite, and `changes` every list. */
export type SyncExtent = 'everything' | 'changes' | 'accreditations' | 'ledger';

export type FinishedSync = SyncRun & { finishedAt: number };

const SELECT = 'SELECT id, started_at AS startedAt, finished_at AS finishedAt, error FROM sync';

/** Only a run that has its `finished_at` says anything about what the registry lacks. */
export class SyncLog {
  constructor(private readonly prepare: Prepare) {}

  /** For a moment before the first, that one: it read the ledger's past too, or stands in for it. */
  lastFinished(moment = LATEST): FinishedSync | undefined {
    return this.lastBefore(moment) ?? this.firstFinished();
  }

  lastBefore(moment: number): FinishedSync | undefined {
    return this.prepare<FinishedSync>(`${SELECT} WHERE finished_at <= ? ORDER BY id DESC LIMIT 1`).get(moment);
  }

  lastOf(...extents: SyncExtent[]): FinishedSync | undefined {
    return this.prepare<FinishedSync>(
      `${SELECT} WHERE finished_at NOT NULL AND extent IN (SELECT value FROM json_each(?)) ORDER BY id DESC LIMIT 1`,
    ).get(JSON.stringify(extents));
  }

  firstFinished(): FinishedSync | undefined {
    return this.prepare<FinishedSync>(`${SELECT} WHERE finished_at NOT NULL ORDER BY id LIMIT 1`).get();
  }

  finished(): FinishedSync[] {
    return this.prepare<FinishedSync>(`${SELECT} WHERE finished_at NOT NULL ORDER BY id`).all();
  }

  unfinished(): SyncRun | undefined {
    const last = this.prepare<SyncRun>(`${SELECT} ORDER BY id DESC LIMIT 1`).get();
    return last?.finishedAt === null ? last : undefined;
  }

  begin(startedAt: number): SyncRun {
    // What an abandoned run brought in stays incomplete until this one ends, and what it failed on stays suspect.
    const id =
      this.unfinished()?.id ??
      Number(
        this.prepare('INSERT INTO sync (started_at, last_record) SELECT 0, coalesce(max(id), 0) FROM record').run()
          .lastInsertRowid,
      );
    this.prepare('UPDATE sync SET started_at = ? WHERE id = ?').run(startedAt, id);
    return { id, startedAt, finishedAt: null, error: null };
  }

  /** Whether an unfinished sync has brought something new, which may refer to what it has not reached yet. */
  isMidChange(): boolean {
    const sql = 'SELECT 1 FROM sync WHERE finished_at IS NULL AND last_record < (SELECT max(id) FROM record)';
    return this.prepare(sql).get() !== undefined;
  }

  /** The steps that the server failed on in the unfinished sync. */
  noteFailures(names: string[], at: number): void {
    this.prepare('DELETE FROM sync_step').run();
    for (const name of names) this.prepare('INSERT INTO sync_step VALUES (?, ?, 1)').run(name, at);
  }

  hasFailed(name: string): boolean {
    return this.prepare('SELECT 1 FROM sync_step WHERE name = ? AND failed').get(name) !== undefined;
  }

  /** Adds a run from a snapshot. */
  restore(startedAt: number, finishedAt: number | null): void {
    this.prepare('INSERT INTO sync (started_at, finished_at) VALUES (?, ?)').run(startedAt, finishedAt);
  }

  setError(id: number, error: string | null): void {
    this.prepare('UPDATE sync SET error = ? WHERE id = ?').run(error, id);
  }

  finish(id: number, finishedAt: number, extent: SyncExtent = 'everything'): void {
    this.prepare('UPDATE sync SET finished_at = ?, extent = ?, error = NULL WHERE id = ?').run(finishedAt, extent, id);
    this.prepare('DELETE FROM sync_step').run();
  }
}
