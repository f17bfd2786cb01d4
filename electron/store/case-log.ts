import type { CaseLogStatus, Seen } from '@shared/case-log';
import type { Verdict } from '@shared/report';
import { migrate, openDatabase, Store, type Component } from './database';

const caseLogTables: Component = {
  name: 'case-log',
  migrations: [
    {
      version: 1,
      sql: `CREATE TABLE sighting (
        content  BLOB PRIMARY KEY, -- a keyed hash, as is the id
        id       BLOB,
        times    INTEGER NOT NULL,
        first_at TEXT NOT NULL,
        last_at  TEXT NOT NULL,
        verdict  TEXT NOT NULL
      ) STRICT, WITHOUT ROWID;
      CREATE INDEX sighting_by_id ON sighting (id)`,
    },
  ],
};

export interface HashedSighting {
  part: string;
  content: Uint8Array;
  id: Uint8Array | null;
  verdict: Verdict;
}

export class CaseLogStore extends Store {
  constructor(file: string) {
    super(migrate(openDatabase(file, { durable: false }), caseLogTables));
  }

  /** Gives for each token what was known of its parts before it was added. */
  add(tokens: readonly HashedSighting[][], at: string, isRepeat: boolean): Seen[][] {
    const find = this.sql<Omit<Seen, 'part' | 'sameIdOtherContent'>>(
      'SELECT times, first_at AS firstAt, last_at AS lastAt, verdict AS lastVerdict FROM sighting WHERE content = ?',
    );
    const others = this.column<number>('SELECT count(*) FROM sighting WHERE id = ? AND content != ?');
    const put = this.sql(
      `INSERT INTO sighting VALUES (@content, @id, 1, @at, @at, @verdict)
       ON CONFLICT DO UPDATE SET id = coalesce(id, @id), times = times + @more, last_at = @at, verdict = @verdict`,
    );
    const addOne = ({ part, content, id, verdict }: HashedSighting): Seen => {
      const seen = { part, times: 0, ...find.get(content), sameIdOtherContent: others.get(id, content) ?? 0 };
      put.run({ content, id, verdict, at, more: isRepeat ? 0 : 1 });
      return seen;
    };
    return this.atomically(() => tokens.map((parts) => parts.map(addOne)));
  }

  status(): CaseLogStatus {
    const row = this.sql<{ entries: number; oldest: string | null }>(
      'SELECT count(*) AS entries, min(first_at) AS oldest FROM sighting',
    ).get();
    return { on: true, entries: row?.entries ?? 0, oldest: row?.oldest ?? undefined };
  }

  /** Gives how many entries it removed. None of their bytes stay in the file or in its write-ahead log. */
  purge(before: string | null = null): number {
    const { changes } = this.sql('DELETE FROM sighting WHERE @before IS NULL OR last_at < @before').run({ before });
    this.database.exec('VACUUM');
    this.database.pragma('wal_checkpoint(TRUNCATE)');
    return changes;
  }

  close(): void {
    this.database.close();
  }
}
