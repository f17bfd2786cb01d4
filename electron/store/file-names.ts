import { fold } from '@shared/text';
import { atomically, statementCache, type Component, type Database, type Prepare } from './database';

export const fileNameTables: Component = {
  name: 'file-names',
  migrations: [
    {
      version: 1,
      sql: 'CREATE TABLE file_name (hash TEXT PRIMARY KEY, name TEXT NOT NULL, folded TEXT NOT NULL) STRICT',
    },
  ],
};

/** What the files behind hashes were called. The ledger is never told. */
export class FileNameStore {
  readonly #prepare: Prepare;

  constructor(private readonly database: Database) {
    this.#prepare = statementCache(database);
  }

  find(hash: string): string | undefined {
    return this.#prepare<string>('SELECT name FROM file_name WHERE hash = ?').pluck().get(hash);
  }

  hashesNamed(text: string): string[] {
    return this.#prepare<string>('SELECT hash FROM file_name WHERE instr(folded, ?)').pluck().all(fold(text));
  }

  remember(files: readonly { hash: string; name: string }[]): void {
    const insert = this.#prepare('INSERT OR REPLACE INTO file_name VALUES (?, ?, ?)');
    atomically(this.database, () => files.forEach(({ hash, name }) => insert.run(hash, name, fold(name))));
  }
}
