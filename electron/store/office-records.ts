import type { Member } from '@shared/approvals';
import type { Page, Paging } from '@shared/registry';
import type { Json } from '@shared/review';
import { Store, type Component } from './database';

export const officeTables: Component = {
  name: 'office',
  migrations: [
    {
      version: 1,
      sql: `CREATE TABLE colleague (thumbprint TEXT PRIMARY KEY, did TEXT NOT NULL, name TEXT NOT NULL) STRICT;
      CREATE TABLE office_version (
        id      TEXT PRIMARY KEY, -- a hash of kind, key, parents and value
        kind    TEXT NOT NULL,
        key     TEXT NOT NULL,
        parents TEXT NOT NULL,    -- JSON: the versions that it replaces
        value   TEXT NOT NULL,    -- JSON; null if the record was removed
        author  TEXT NOT NULL,
        at      TEXT NOT NULL
      ) STRICT;
      CREATE INDEX office_version_by_key ON office_version (kind, key);
      -- Each record's value when it was last compared, which tells a change of ours from one that we lack.
      CREATE TABLE office_seen (kind TEXT NOT NULL, key TEXT NOT NULL, digest TEXT NOT NULL, PRIMARY KEY (kind, key)) STRICT`,
    },
  ],
};

export interface Version {
  id: string;
  kind: string;
  key: string;
  parents: string[];
  value: Json;
  /** A did:key. */
  author: string;
  at: string;
}

type Row = Omit<Version, 'parents' | 'value'> & { parents: string; value: string };

const fromRow = (row: Row): Version => ({
  ...row,
  parents: JSON.parse(row.parents) as string[],
  value: JSON.parse(row.value) as Json,
});

/** Colleagues, and every version of every shared record. No version is ever changed or deleted. */
export class OfficeStore extends Store {
  colleagues(): Member[] {
    return this.sql<Member>('SELECT * FROM colleague ORDER BY name').all();
  }

  addColleague(colleague: Member): void {
    this.sql('INSERT OR REPLACE INTO colleague VALUES (:thumbprint, :did, :name)').run(colleague);
  }

  removeColleague(thumbprint: string): void {
    this.sql('DELETE FROM colleague WHERE thumbprint = ?').run(thumbprint);
  }

  /** Gives how many were new. */
  add(versions: readonly Version[]): number {
    const insert = this.sql('INSERT OR IGNORE INTO office_version VALUES (?, ?, ?, ?, ?, ?, ?)');
    return versions.filter(
      ({ id, kind, key, parents, value, author, at }) =>
        insert.run(id, kind, key, JSON.stringify(parents), JSON.stringify(value), author, at).changes > 0,
    ).length;
  }

  all(): Version[] {
    return this.sql<Row>('SELECT * FROM office_version ORDER BY rowid').all().map(fromRow);
  }

  /** Of the records of a kind that have at least so many. */
  versions(kind: string, least = 1): Version[] {
    const keys = 'SELECT key FROM office_version WHERE kind = :kind GROUP BY key HAVING count(*) >= :least';
    const rows = `SELECT rowid FROM office_version WHERE kind = :kind AND key IN (${keys})`;
    const sql = `SELECT * FROM office_version WHERE rowid IN (${rows}) ORDER BY rowid`;
    return this.sql<Row>(sql).all({ kind, least }).map(fromRow);
  }

  /** For a kind whose values have an `at`. Newest first. */
  page(kind: string, query: Paging & { search: string }): Page<Version> {
    const from = 'FROM office_version WHERE kind = :kind AND instr(lower(value), lower(:search))';
    const filter = { kind, search: query.search.trim() };
    const items = this.sql<Row>(
      `SELECT * ${from} ORDER BY value ->> 'at' DESC, rowid DESC LIMIT :limit OFFSET :offset`,
    ).all({ ...query, ...filter });
    const total = this.column<number>(`SELECT count(*) ${from}`).get(filter) ?? 0;
    return { items: items.map(fromRow), total };
  }

  seen(kind: string): Map<string, string> {
    const sql = 'SELECT key, digest FROM office_seen WHERE kind = ?';
    return new Map(this.sql<[string, string]>(sql).raw().all(kind));
  }

  markSeen(kind: string, digests: Iterable<[key: string, digest: string]>): void {
    const insert = this.sql('INSERT OR REPLACE INTO office_seen VALUES (?, ?, ?)');
    for (const [key, digest] of digests) insert.run(kind, key, digest);
  }
}
