import path from 'node:path';
import { service, type Context } from '@app/workspace/context';
import { workspaceStore } from '@app/workspace/workspace-database';
import type { Preferences } from '@shared/api/system';
import { openDatabase } from '@store/database';
import { migrate } from '@store/migrate';
import { PreferenceStore, preferenceTables } from '@store/preferences';

const onThisNetwork = workspaceStore(preferenceTables, (database) => new PreferenceStore(database));

const onEveryNetwork = service((context) => {
  const database = openDatabase(path.join(context.home, 'console.db'));
  context.onClose(() => void database.close());
  return new PreferenceStore(migrate(database, preferenceTables));
});

export function readPreferences(context: Context): Preferences {
  return { ...onThisNetwork(context).read(), ...onEveryNetwork(context).read() };
}

export function writePreferences(context: Context, { purposes, ...others }: Preferences): void {
  onEveryNetwork(context).write({ purposes });
  onThisNetwork(context).write(others);
}
