import type { JournalEntry } from '@shared/api/jobs';
import type { Page, Paging } from '@shared/registry';
import { Store, type Component } from './database';

export const journalTables: Component = {
  name: 'journal',
  migrations: [
    {
      version: 1,
      sql: `CREATE TABLE journal (
        sequence    INTEGER PRIMARY KEY AUTOINCREMENT,
        at          TEXT NOT NULL,
        kind        TEXT NOT NULL,
        signer      TEXT NOT NULL,
        signer_name TEXT NOT NULL,
        key_id      TEXT NOT NULL,
        operator    TEXT NOT NULL,
        what        TEXT NOT NULL,
        why         TEXT NOT NULL,
        digest      TEXT NOT NULL,
        job_id      TEXT NOT NULL,
        previous    TEXT NOT NULL,
        hash        TEXT NOT NULL
      ) STRICT;
      CREATE TRIGGER journal_no_update BEFORE UPDATE ON journal
        BEGIN SELECT RAISE(ABORT, 'The journal is append-only.'); END;
      CREATE TRIGGER journal_no_delete BEFORE DELETE ON journal
        BEGIN SELECT RAISE(ABORT, 'The journal is append-only.'); END`,
    },
  ],
};

export type JournalHead = Pick<JournalEntry, 'sequence' | 'hash'>;

const COLUMNS = `sequence, at, kind, signer, signer_name AS signerName, key_id AS keyId, operator, what, why, digest,
  job_id AS jobId, previous, hash`;
const MATCHES = `(:until IS NULL OR at <= :until) AND (NOT :outsideJobs OR job_id = '' OR digest = :search)
  AND (:search = '' OR instr(fold(concat_ws(' ', kind, signer, signer_name, what, why, digest, job_id)), fold(:search)))`;
const BATCH = 1000;

export class JournalStore extends Store {
  head(): JournalHead | undefined {
    return this.sql<JournalHead>('SELECT sequence, hash FROM journal ORDER BY sequence DESC LIMIT 1').get();
  }

  /** The highest number ever given out, which outlives the deletion of rows. */
  lastNumber(): number {
    return this.column<number>("SELECT seq FROM sqlite_sequence WHERE name = 'journal'").get() ?? 0;
  }

  /** Makes and stores the next entry under the write lock, so that two processes cannot fork the chain. */
  append(make: (sequence: number, previous: string | undefined) => JournalEntry): JournalEntry {
    return this.atomically(() => {
      const entry = make(this.lastNumber() + 1, this.head()?.hash);
      this.sql(
        `INSERT INTO journal VALUES
         (:sequence, :at, :kind, :signer, :signerName, :keyId, :operator, :what, :why, :digest, :jobId, :previous, :hash)`,
      ).run(entry);
      return entry;
    });
  }

  /** Newest first. `outsideJobs` leaves out what a job signed, unless its very digest is looked for. */
  page(query: Paging & { search?: string; until?: string; outsideJobs?: boolean }): Page<JournalEntry> {
    const { search = '', until = null, outsideJobs = false, offset, limit } = query;
    const filter = { search: search.trim(), until, outsideJobs: Number(outsideJobs) };
    const items = this.sql<JournalEntry>(
      `SELECT ${COLUMNS} FROM journal WHERE ${MATCHES} ORDER BY sequence DESC LIMIT :limit OFFSET :offset`,
    ).all({ ...filter, offset, limit });
    return { items, total: this.column<number>(`SELECT count(*) FROM journal WHERE ${MATCHES}`).get(filter) ?? 0 };
  }

  /** Oldest first. No cursor stays open between batches, so the caller may await. */
  *batches(): Generator<JournalEntry[]> {
    const after = this.sql<JournalEntry>(
      `SELECT ${COLUMNS} FROM journal WHERE sequence > ? ORDER BY sequence LIMIT ${BATCH}`,
    );
    for (let batch = after.all(0); batch.length > 0; batch = after.all(batch.at(-1)?.sequence ?? Infinity)) yield batch;
  }
}
