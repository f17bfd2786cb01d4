import { TrustdeskError } from '@shared/errors/index';
import type { Database } from './database';

/** A migration does one thing, and is never edited after release. */
export interface Migration {
  version: number;
  sql: string;
}

/** A set of tables that is versioned together. Several can share one file. */
export interface Component {
  name: string;
  migrations: readonly Migration[];
}

function storedVersion(database: Database, component: string): number {
  const hasTable = database.prepare("SELECT 1 FROM sqlite_schema WHERE name = 'schema_version'").get();
  if (!hasTable) return 0;
  const row = database
    .prepare<[string], { version: number }>('SELECT version FROM schema_version WHERE component = ?')
    .get(component);
  return row?.version ?? 0;
}

export function migrate(database: Database, { name, migrations }: Component): Database {
  if (migrations.some(({ version }, index) => version !== index + 1)) {
    throw new TrustdeskError('INTERNAL', `The migrations of ${name} are not numbered in order from 1.`);
  }
  const pending = (): readonly Migration[] => {
    const stored = storedVersion(database, name);
    if (stored > migrations.length) {
      throw new TrustdeskError(
        'DATABASE_TOO_NEW',
        `${database.name} holds version ${stored} of the ${name} tables; this Trustdesk knows version ${migrations.length}.`,
      );
    }
    return migrations.slice(stored);
  };
  if (pending().length === 0) return database;

  // Asked again under the write lock: another process may have migrated meanwhile.
  database
    .transaction(() => {
      database.exec(
        'CREATE TABLE IF NOT EXISTS schema_version (component TEXT PRIMARY KEY, version INTEGER NOT NULL) STRICT',
      );
      for (const { sql } of pending()) database.exec(sql);
      database.prepare('INSERT OR REPLACE INTO schema_version VALUES (?, ?)').run(name, migrations.length);
    })
    .immediate();
  return database;
}
