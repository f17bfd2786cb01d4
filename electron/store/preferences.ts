import type { Preferences } from '@shared/api/system';
import { Store, type Component } from './database';

export const preferenceTables: Component = {
  name: 'preferences',
  migrations: [
    { version: 1, sql: 'CREATE TABLE preference (name TEXT PRIMARY KEY, json TEXT NOT NULL) STRICT, WITHOUT ROWID' },
  ],
};

export class PreferenceStore extends Store {
  read(): Preferences {
    return this.documents<Preferences>('SELECT json_group_object(name, json(json)) FROM preference')[0] ?? {};
  }

  write(changed: Preferences): void {
    const put = this.sql('INSERT OR REPLACE INTO preference VALUES (?, ?)');
    for (const [name, value] of Object.entries(changed)) if (value !== undefined) put.run(name, JSON.stringify(value));
  }
}
