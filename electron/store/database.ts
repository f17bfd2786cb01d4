import { mkdirSync } from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import type Sqlite from 'better-sqlite3';
import { systemCodeOf, TrustdeskError } from '@shared/errors/index';

export type Database = Sqlite.Database;

const BUSY_TIMEOUT_MS = 30_000;

// better-sqlite3 13 needs N-API 10, and crashes the process on Node 20.
export function connect(file: string, options: Sqlite.Options): Database {
  const load = createRequire(import.meta.url);
  if (Number(process.versions.napi) >= 10) return new (load('better-sqlite3') as typeof Sqlite)(file, options);
  // Naming the addon spares each start the package that would search for it.
  const nativeBinding = load.resolve('better-sqlite3-node20/build/Release/better_sqlite3.node');
  return new (load('better-sqlite3-node20') as typeof Sqlite)(file, { ...options, nativeBinding });
}

export interface OpenOptions {
  readonly?: boolean;
  /** Whether each commit reaches the disk before it returns. Only data that can be fetched again goes without. */
  durable?: boolean;
  /** In bytes, for a new file. Large pages waste less on rows of a few kilobytes. */
  pageSize?: number;
}

export function openDatabase(file: string, { readonly = false, durable = true, pageSize }: OpenOptions = {}): Database {
  let database: Database | undefined;
  try {
    if (!readonly && file !== ':memory:') mkdirSync(path.dirname(file), { recursive: true, mode: 0o700 });
    database = connect(file, { readonly, timeout: BUSY_TIMEOUT_MS });
    if (pageSize) database.pragma(`page_size = ${pageSize}`);
    if (!readonly) useWriteAheadLog(database);
    database.pragma(`synchronous = ${durable ? 'FULL' : 'NORMAL'}`);
    database.pragma('foreign_keys = ON');
    return database;
  } catch (error) {
    database?.close();
    throw explainDatabaseError(error, file) ?? error;
  }
}

// Two processes that switch a new file at once get SQLITE_BUSY without the busy timeout being applied.
function useWriteAheadLog(database: Database): void {
  const deadline = Date.now() + BUSY_TIMEOUT_MS;
  for (;;) {
    try {
      database.pragma('journal_mode = WAL');
      return;
    } catch (error) {
      if (!systemCodeOf(error).startsWith('SQLITE_BUSY') || Date.now() > deadline) throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 10);
    }
  }
}

/** Under the write lock from its start, so that what `work` reads is still so when it writes. */
export const atomically = <Result>(database: Database, work: () => Result): Result =>
  database.transaction(work).immediate();

export function explainDatabaseError(cause: unknown, name = 'A database'): TrustdeskError | undefined {
  switch (/^SQLITE_([A-Z]+)/.exec(systemCodeOf(cause))?.[1]) {
    case 'FULL':
      return new TrustdeskError('DISK_FULL', `${name} could not be written: the disk is full.`, { cause });
    case 'IOERR':
      return new TrustdeskError('DISK_FULL', `${name} could not be written: the disk is full or failing.`, { cause });
    case 'READONLY':
    case 'CANTOPEN':
    case 'PERM':
      return new TrustdeskError('DATABASE_READ_ONLY', `${name} cannot be opened for writing.`, { cause });
    case 'CORRUPT':
    case 'NOTADB':
      return new TrustdeskError('DATABASE_CORRUPT', `${name} is damaged.`, { cause });
    case 'BUSY':
      return new TrustdeskError('DATABASE_BUSY', `${name} is held by another process.`, { cause });
    default:
      return undefined;
  }
}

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

/** Queries over one connection. */
export class Store {
  protected readonly sql: Prepare;

  constructor(readonly database: Database) {
    this.sql = statementCache(database);
  }

  atomically<Result>(work: () => Result): Result {
    return atomically(this.database, work);
  }

  /** A query whose rows are the values of its one column. */
  protected column<Value>(sql: string): Sqlite.Statement<unknown[], Value> {
    return this.sql<Value>(sql).pluck();
  }

  /** The rows of a query whose one column holds JSON. */
  protected documents<Document>(sql: string, ...parameters: unknown[]): Document[] {
    const texts = this.column<string>(sql).all(...parameters);
    return texts.map((text) => JSON.parse(text) as Document);
  }
}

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

export function storedVersion(database: Database, component: string): number {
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
  atomically(database, () => {
    database.exec(
      'CREATE TABLE IF NOT EXISTS schema_version (component TEXT PRIMARY KEY, version INTEGER NOT NULL) STRICT',
    );
    for (const { sql } of pending()) database.exec(sql);
    database.prepare('INSERT OR REPLACE INTO schema_version VALUES (?, ?)').run(name, migrations.length);
  });
  return database;
}
