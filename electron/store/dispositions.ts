import type { Disposition } from '@shared/engagement';
import { Store, type Component } from './database';

export const dispositionTables: Component = {
  name: 'dispositions',
  migrations: [
    {
      version: 1,
      sql: `CREATE TABLE disposition (
        id         INTEGER PRIMARY KEY,
        finding_id TEXT NOT NULL,
        rule       TEXT NOT NULL,
        did        TEXT NOT NULL,
        decision   TEXT NOT NULL,
        reason     TEXT NOT NULL,
        author     TEXT NOT NULL,
        date       TEXT NOT NULL
      ) STRICT`,
    },
  ],
};

/** Decisions about audit findings. A later one replaces an earlier one in reports, and erases nothing. */
export class DispositionStore extends Store {
  add(disposition: Disposition): void {
    const sql = 'INSERT INTO disposition VALUES (NULL, @findingId, @rule, @did, @decision, @reason, @author, @date)';
    this.sql(sql).run(disposition);
  }

  /** The latest for each finding. */
  list(): Disposition[] {
    return this.sql<Disposition>(
      `SELECT finding_id AS findingId, rule, did, decision, reason, author, date FROM disposition
         WHERE id IN (SELECT max(id) FROM disposition GROUP BY finding_id) ORDER BY id`,
    ).all();
  }
}
