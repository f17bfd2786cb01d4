import {
  CompiledQuery,
  Kysely,
  MysqlDialect,
  PostgresDialect,
  SqliteDialect,
  SqliteDriver,
  type DatabaseConnection,
  type Dialect,
  type Driver,
} from 'kysely';
import { systemCodeOf } from '@shared/errors/index';
import { openDatabase } from '../database';

export interface ServerTarget {
  engine: 'postgres' | 'mysql';
  host: string;
  port: number;
  name: string;
  user?: string;
  password?: string;
  /** `encrypt` does not check the server's certificate. */
  tls: 'off' | 'encrypt' | 'verify';
}

export type DatabaseTarget = { engine: 'sqlite'; file: string } | ServerTarget;
export type Engine = DatabaseTarget['engine'];

export interface GatewayDatabase<Tables = object> {
  engine: Engine;
  sql: Kysely<Tables>;
}

const POOL_SIZE = 10;
const CONNECT_TIMEOUT_MS = 3000;
const QUERY_TIMEOUT_MS = 30_000;

// A deferred transaction that later writes fails at once if another process wrote meanwhile.
class ImmediateSqliteDriver extends SqliteDriver {
  override async beginTransaction(connection: DatabaseConnection): Promise<void> {
    await connection.executeQuery(CompiledQuery.raw('begin immediate'));
  }
}

function sqliteDialect(file: string): Dialect {
  const database = openDatabase(file);
  // Expired presentations must not linger in free pages.
  database.pragma('secure_delete = ON');
  return new (class extends SqliteDialect {
    override createDriver(): Driver {
      return new ImmediateSqliteDriver({ database });
    }
  })({ database });
}

function poolOptions({ host, port, name, user, password, tls }: ServerTarget) {
  const ssl = tls === 'off' ? undefined : { rejectUnauthorized: tls === 'verify', verifyIdentity: tls === 'verify' };
  return { host, port, database: name, user, password, ssl };
}

async function postgresDialect(target: ServerTarget): Promise<Dialect> {
  const { default: pg } = await import('pg');
  const types = new pg.TypeOverrides();
  types.setTypeParser(pg.types.builtins.INT8, Number);
  const pool = new pg.Pool({
    ...poolOptions(target),
    types,
    max: POOL_SIZE,
    connectionTimeoutMillis: CONNECT_TIMEOUT_MS,
    query_timeout: QUERY_TIMEOUT_MS,
  });
  // A broken connection fails the query that uses it. Without listeners it would also end the process.
  pool.on('error', () => undefined).on('connect', (client) => client.on('error', () => undefined));
  return new PostgresDialect({ pool });
}

async function mysqlDialect(target: ServerTarget): Promise<Dialect> {
  const { default: mysql } = await import('mysql2');
  const pool = mysql.createPool({
    ...poolOptions(target),
    charset: 'utf8mb4',
    connectionLimit: POOL_SIZE,
    connectTimeout: CONNECT_TIMEOUT_MS,
  });
  return new MysqlDialect({ pool });
}

export async function connect(target: DatabaseTarget): Promise<GatewayDatabase> {
  const dialect =
    target.engine === 'sqlite'
      ? sqliteDialect(target.file)
      : await (target.engine === 'postgres' ? postgresDialect(target) : mysqlDialect(target));
  return { engine: target.engine, sql: new Kysely({ dialect }) };
}

const DUPLICATE_KEY = ['SQLITE_CONSTRAINT_PRIMARYKEY', 'SQLITE_CONSTRAINT_UNIQUE', '23505', 'ER_DUP_ENTRY'];

export function failedWith(error: unknown, codes: readonly string[]): boolean {
  return codes.includes(systemCodeOf(error));
}

const DEADLOCK_RETRIES = 5;

/** Runs an insert outside a transaction, and says whether its key was free. */
export async function insertedOnce(insert: { execute(): Promise<unknown> }): Promise<boolean> {
  for (let attempt = 0; ; attempt++) {
    try {
      await insert.execute();
      return true;
    } catch (error) {
      if (failedWith(error, DUPLICATE_KEY)) return false;
      // InnoDB picks a victim when several inserts race for a key that was just deleted.
      if (!failedWith(error, ['ER_LOCK_DEADLOCK']) || attempt === DEADLOCK_RETRIES) throw error;
    }
  }
}

export async function changedOne(update: { executeTakeFirst(): Promise<{ numUpdatedRows: bigint }> }) {
  return (await update.executeTakeFirst()).numUpdatedRows === 1n;
}
