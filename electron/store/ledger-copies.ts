import { Store, storedVersion, type Component, type Database } from './database';

export const ledgerCopyTables: Component = {
  name: 'ledger-copies',
  migrations: [
    {
      version: 1,
      sql: `CREATE TABLE ledger_copy (
        shelf         TEXT NOT NULL, -- a kind and an API version: each version has a contract and data of its own
        id            TEXT NOT NULL,
        value         TEXT NOT NULL,
        dated         TEXT NOT NULL,
        words         TEXT NOT NULL,
        followed      INTEGER NOT NULL DEFAULT 0,
        seen_at       TEXT NOT NULL,
        missing_since TEXT,
        PRIMARY KEY (shelf, id)
      ) STRICT;
      CREATE INDEX ledger_copy_by_date ON ledger_copy (shelf, dated)`,
    },
  ],
};

export interface Copy<Value> {
  id: string;
  value: Value;
  seenAt: string;
  missingSince?: string;
}

/** What a copy is sorted and found by. */
export interface CopyIndex {
  dated?: string;
  words?: string;
}

export interface CopyQuery {
  /** Each must be among a copy's words, unless its id is one of `orIds`. */
  words?: string[];
  orIds?: string[];
  /** Must be among its words in any case. */
  tag?: string;
  offset?: number;
  limit?: number;
}

type Row = { id: string; value: string; seenAt: string; missingSince: string | null };

const COLUMNS = 'id, value, seen_at AS seenAt, missing_since AS missingSince';
const MATCHING = `FROM ledger_copy WHERE shelf = @shelf AND instr(words, @tag) AND (
  NOT EXISTS (SELECT 1 FROM json_each(@words) word WHERE NOT instr(words, word.value))
  OR id IN (SELECT value FROM json_each(@orIds)))`;

const copyOf = <Value>({ value, missingSince, ...row }: Row): Copy<Value> => ({
  ...row,
  value: JSON.parse(value) as Value,
  missingSince: missingSince ?? undefined,
});

/** Copies of one kind of thing on the ledger. What the ledger drops stays here, marked as missing. */
export class CopyTable<Value> extends Store {
  private readonly name: string;

  constructor(database: Database, kind: string, apiVersion: string | undefined) {
    super(database);
    this.name = `${kind}/${apiVersion}`;
  }

  get(id: string): Copy<Value> | undefined {
    const row = this.sql<Row>(`SELECT ${COLUMNS} FROM ledger_copy WHERE shelf = ? AND id = ?`).get(this.name, id);
    return row && copyOf(row);
  }

  put(id: string, value: Value, now: Date, { dated = '', words = '' }: CopyIndex = {}): void {
    this.sql(
      `INSERT INTO ledger_copy (shelf, id, value, dated, words, seen_at) VALUES (?, ?, ?, ?, ?, ?)
       ON CONFLICT DO UPDATE SET value = excluded.value, dated = excluded.dated, words = excluded.words,
         seen_at = excluded.seen_at, missing_since = NULL`,
    ).run(this.name, id, JSON.stringify(value), dated, words.toLowerCase(), now.toISOString());
  }

  markMissing(id: string, now: Date): void {
    const sql = 'UPDATE ledger_copy SET missing_since = ? WHERE shelf = ? AND id = ? AND missing_since IS NULL';
    this.sql(sql).run(now.toISOString(), this.name, id);
  }

  /** A followed copy is read again at each sync, however large the network. */
  follow(id: string): void {
    this.sql('UPDATE ledger_copy SET followed = 1 WHERE shelf = ? AND id = ?').run(this.name, id);
  }

  ids({ followed = false, startingWith = '' } = {}): string[] {
    const sql = 'SELECT id FROM ledger_copy WHERE shelf = ? AND followed >= ? AND instr(id, ?) = 1';
    return this.column<string>(sql).all(this.name, Number(followed), startingWith);
  }

  count(query: CopyQuery = {}): number {
    return this.column<number>(`SELECT count(*) ${MATCHING}`).get(this.#bound(query)) ?? 0;
  }

  /** Newest first. */
  list({ offset = 0, limit = -1, ...query }: CopyQuery = {}): Copy<Value>[] {
    const sql = `SELECT ${COLUMNS} ${MATCHING} ORDER BY dated DESC, rowid DESC LIMIT @limit OFFSET @offset`;
    return this.sql<Row>(sql)
      .all({ ...this.#bound(query), offset, limit })
      .map((row) => copyOf<Value>(row));
  }

  #bound({ words = [], orIds = [], tag = '' }: CopyQuery) {
    const lowered = words.map((word) => word.toLowerCase());
    return { shelf: this.name, tag, words: JSON.stringify(lowered), orIds: JSON.stringify(orIds) };
  }
}

/** Also on a connection that only reads, and so cannot make the table. */
export function copiedTimestamp(
  database: Database,
  apiVersion: string | undefined,
  id: string,
): Copy<{ at: string }> | undefined {
  if (storedVersion(database, ledgerCopyTables.name) === 0) return undefined;
  return new CopyTable<{ at: string }>(database, 'timestamp', apiVersion).get(id);
}
