import type { Preferences } from '@shared/api/system';
import type { Component, Database } from './database';

export const preferenceTables: Component = {
  name: 'preferences',
  migrations: [
    { version: 1, sql: 'CREATE TABLE preference (name TEXT PRIMARY KEY, json TEXT NOT NULL) STRICT, WITHOUT ROWID' },
  ],
};

export class PreferenceStore {
  constructor(private readonly database: Database) {}

  read(): Preferences {
    const all = this.database.prepare('SELECT json_group_object(name, json(json)) FROM preference').pluck().get();
    return JSON.parse(all as string) as Preferences;
  }

  write(changed: Preferences): void {
    const put = this.database.prepare('INSERT OR REPLACE INTO preference VALUES (?, ?)');
    for (const [name, value] of Object.entries(changed)) if (value !== undefined) put.run(name, JSON.stringify(value));
  }
}
