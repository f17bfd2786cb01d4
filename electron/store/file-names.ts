import { fold } from '@shared/text';
import { Store, type Component } from './database';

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
export class FileNameStore extends Store {
  find(hash: string): string | undefined {
    return this.column<string>('SELECT name FROM file_name WHERE hash = ?').get(hash);
  }

  hashesNamed(text: string): string[] {
    return this.column<string>('SELECT hash FROM file_name WHERE instr(folded, ?)').all(fold(text));
  }

  remember(files: readonly { hash: string; name: string }[]): void {
    const insert = this.sql('INSERT OR REPLACE INTO file_name VALUES (?, ?, ?)');
    this.atomically(() => files.forEach(({ hash, name }) => insert.run(hash, name, fold(name))));
  }
}
