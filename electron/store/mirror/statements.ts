import type Sqlite from 'better-sqlite3';
import type { Database } from '../database';

export type Prepare = <Row = unknown>(sql: string) => Sqlite.Statement<unknown[], Row>;

/** Prepares each statement on first use: a single `verify` needs few of them, and a sync needs them often. */
export function statementCache(database: Database): Prepare {
  const statements = new Map<string, Sqlite.Statement<unknown[]>>();
  return <Row>(sql: string) => {
    let statement = statements.get(sql);
    if (!statement) statements.set(sql, (statement = database.prepare(sql)));
    return statement as Sqlite.Statement<unknown[], Row>;
  };
}
