import path from 'node:path';
import { fold } from '@shared/text';
import { migrate, openDatabase, type Component, type Database } from '@store/database';
import { service, type Context } from './context';

export const WORKSPACE_FILE = 'workspace.db';

/** What the user made on one network. Unlike the mirror, it cannot be fetched again. */
export const workspaceDatabase = service((context) => {
  const database = openDatabase(path.join(context.dataFolder, WORKSPACE_FILE));
  // For filters: SQLite's own `lower` knows only ASCII.
  database.function('fold', { deterministic: true }, fold);
  context.onClose(() => void database.close());
  return database;
});

/** Declares a store over its own tables in the workspace, which are migrated on first use. */
export function workspaceStore<T extends object>(
  component: Component,
  create: (database: Database, context: Context) => T,
): (context: Context) => T {
  return service((context) => create(migrate(workspaceDatabase(context), component), context));
}
