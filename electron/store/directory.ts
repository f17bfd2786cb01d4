import type { DirectoryEntry } from '@shared/directory';
import { Store, type Component } from './database';
import { likenessesOf, likenessOf } from './mirror/likeness';

export const directoryTables: Component = {
  name: 'directory',
  migrations: [
    {
      version: 1,
      sql: `CREATE TABLE directory_entry (id TEXT PRIMARY KEY, entry TEXT NOT NULL) STRICT;
      -- Computed from the entries' names and identifiers.
      CREATE TABLE directory_likeness (
        likeness TEXT NOT NULL, id TEXT NOT NULL, PRIMARY KEY (likeness, id)
      ) STRICT, WITHOUT ROWID;
      CREATE INDEX directory_likeness_by_id ON directory_likeness (id)`,
    },
  ],
};

export class DirectoryStore extends Store {
  find(id: string): DirectoryEntry | undefined {
    return this.#select('WHERE id = ?', id)[0];
  }

  list(): DirectoryEntry[] {
    return this.#select('ORDER BY rowid');
  }

  /** By a name, a former name or an identifier that looks like the text. */
  like(text: string): DirectoryEntry[] {
    return this.#select('JOIN directory_likeness USING (id) WHERE likeness = ?', likenessOf(text));
  }

  put(entry: DirectoryEntry): void {
    const { id, name, identifiers, formerNames } = entry;
    const former = formerNames.flatMap((was) => likenessesOf(was.name));
    this.atomically(() => {
      const sql = 'INSERT INTO directory_entry VALUES (?, ?) ON CONFLICT DO UPDATE SET entry = excluded.entry';
      this.sql(sql).run(id, JSON.stringify(entry));
      this.sql('DELETE FROM directory_likeness WHERE id = ?').run(id);
      const insert = this.sql('INSERT OR IGNORE INTO directory_likeness VALUES (?, ?)');
      for (const likeness of [...likenessesOf(name, identifiers), ...former]) insert.run(likeness, id);
    });
  }

  remove(id: string): void {
    this.atomically(() => {
      this.sql('DELETE FROM directory_entry WHERE id = ?').run(id);
      this.sql('DELETE FROM directory_likeness WHERE id = ?').run(id);
    });
  }

  #select(clause: string, ...parameters: string[]): DirectoryEntry[] {
    return this.documents(`SELECT entry FROM directory_entry ${clause}`, ...parameters);
  }
}
