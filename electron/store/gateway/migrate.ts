import { sql, type Expression, type Kysely, type SchemaModule } from 'kysely';
import { TrustdeskError } from '@shared/errors/index';
import { failedWith, type Engine, type GatewayDatabase } from './connect';

/** Column types that mean the same on each engine. Times are `bigint` milliseconds. */
export interface ColumnTypes {
  /** Short text that is indexed, and compared and sorted byte by byte. At most 768 characters. */
  key(length: number): Expression<unknown>;
  /** Text of any length, such as JSON. */
  document: Expression<unknown>;
}

/** One statement, because MySQL cannot roll several back. It is never edited after release. */
export type GatewayMigration = (schema: SchemaModule, types: ColumnTypes) => { execute(): Promise<unknown> };

/** Tables that are versioned together. Their version is the number of migrations. */
export interface GatewayComponent<Tables = unknown> {
  name: string;
  migrations: readonly GatewayMigration[];
  /** Never set: it only tells the compiler what the migrations make. */
  tables?: Tables;
}

interface Versions {
  td_schema_version: { component: string; version: number };
}

const COLUMN_TYPES: Record<Engine, ColumnTypes> = {
  sqlite: { key: () => sql`text`, document: sql`text` },
  postgres: { key: (length) => sql.raw(`varchar(${length}) collate "C"`), document: sql`text` },
  mysql: {
    key: (length) => sql.raw(`varchar(${length}) character set utf8mb4 collate utf8mb4_bin`),
    document: sql`longtext character set utf8mb4`,
  },
};

const LOCK_ID = 7_384_120_956;
const LOCK_WAIT_SECONDS = 60;
// On MySQL, a process that died between a statement and its record leaves the statement done.
const ALREADY_DONE = ['ER_TABLE_EXISTS_ERROR', 'ER_DUP_KEYNAME', 'ER_DUP_FIELDNAME'];

/** Each lock is freed by the server when its holder dies. */
function underLock(database: GatewayDatabase, work: (locked: Kysely<Versions>) => Promise<void>): Promise<void> {
  const versions = database.sql as unknown as Kysely<Versions>;
  if (database.engine !== 'mysql') {
    return versions.transaction().execute(async (transaction) => {
      if (database.engine === 'postgres') await sql`select pg_advisory_xact_lock(${LOCK_ID})`.execute(transaction);
      await work(transaction);
    });
  }
  return versions.connection().execute(async (connection) => {
    const name = `trustdesk-${LOCK_ID}`;
    const { rows } = await sql<{ held: number }>`select get_lock(${name}, ${LOCK_WAIT_SECONDS}) as held`.execute(
      connection,
    );
    if (rows[0]?.held !== 1) throw new TrustdeskError('DATABASE_BUSY', 'Another gateway is migrating the database.');
    try {
      await work(connection);
    } finally {
      await sql`select release_lock(${name})`.execute(connection);
    }
  });
}

/** Safe when several replicas start at once. A database from a newer release is refused untouched. */
export function migrateGateway(database: GatewayDatabase, { name, migrations }: GatewayComponent): Promise<void> {
  const types = COLUMN_TYPES[database.engine];
  return underLock(database, async (locked) => {
    await locked.schema
      .createTable('td_schema_version')
      .ifNotExists()
      .addColumn('component', types.key(64), (column) => column.primaryKey())
      .addColumn('version', 'integer', (column) => column.notNull())
      .execute();
    const stored = await locked
      .selectFrom('td_schema_version')
      .selectAll()
      .where('component', '=', name)
      .executeTakeFirst();
    if (!stored) await locked.insertInto('td_schema_version').values({ component: name, version: 0 }).execute();

    let version = stored?.version ?? 0;
    if (version > migrations.length) {
      throw new TrustdeskError(
        'DATABASE_TOO_NEW',
        `The gateway's database holds version ${version} of the ${name} tables; this Trustdesk knows version ${migrations.length}.`,
      );
    }
    for (const migration of migrations.slice(version)) {
      try {
        await migration(locked.schema, types).execute();
      } catch (error) {
        if (!failedWith(error, ALREADY_DONE)) throw error;
      }
      await locked.updateTable('td_schema_version').set({ version: ++version }).where('component', '=', name).execute();
    }
  });
}
