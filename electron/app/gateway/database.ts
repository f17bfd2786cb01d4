import { sql, type Kysely } from 'kysely';
import { service, type Context } from '@app/workspace/context';
import { messageOf, systemCodeOf, TrustdeskError } from '@shared/errors/index';
import { explainDatabaseError } from '@store/database';
import { connect, type Engine, type GatewayDatabase } from '@store/gateway/connect';
import { migrateGateway, type GatewayComponent } from '@store/gateway/migrate';
import { singleUseComponent, SingleUseStore } from '@store/gateway/single-use';
import { describeTarget } from './config/database-target';
import { gatewayConfig } from './config/load';

/** Like `service`, for what takes time to make. A failure is not remembered. */
export function asyncService<T>(create: (context: Context) => Promise<T>): (context: Context) => Promise<T> {
  const slot = service((): { made?: Promise<T> } => ({}));
  return (context) => {
    const state = slot(context);
    return (state.made ??= create(context).catch((error: unknown) => {
      state.made = undefined;
      throw error;
    }));
  };
}

export async function ping(database: GatewayDatabase): Promise<void> {
  await sql`select 1`.execute(database.sql);
}

async function explainFailure(context: Context, cause: unknown): Promise<TrustdeskError> {
  if (cause instanceof TrustdeskError) return cause;
  const name = describeTarget((await gatewayConfig(context)).target);
  const reason = messageOf(cause) || systemCodeOf(cause);
  return (
    explainDatabaseError(cause, name) ??
    new TrustdeskError('GATEWAY_DATABASE_UNAVAILABLE', `${name} cannot be used: ${reason}.`, { cause })
  );
}

/** The database that the gateway's replicas and the console share. */
export const gatewayDatabase = asyncService(async (context) => {
  const database = await connect((await gatewayConfig(context)).target);
  try {
    await ping(database);
  } catch (error) {
    await database.sql.destroy();
    throw await explainFailure(context, error);
  }
  context.onClose(() => database.sql.destroy());
  return database;
});

/** Declares a store over its own tables in the gateway's database, which are migrated on first use. */
export function gatewayStore<Tables, Store>(
  component: GatewayComponent<Tables>,
  create: (sql: Kysely<Tables>, context: Context, engine: Engine) => Store,
): (context: Context) => Promise<Store> {
  return asyncService(async (context) => {
    const database = await gatewayDatabase(context);
    await migrateGateway(database, component).catch(async (error: unknown) => {
      throw await explainFailure(context, error);
    });
    return create(database.sql as unknown as Kysely<Tables>, context, database.engine);
  });
}

export const singleUseStore = gatewayStore(
  singleUseComponent,
  (sql, context) => new SingleUseStore(sql, () => context.now()),
);
