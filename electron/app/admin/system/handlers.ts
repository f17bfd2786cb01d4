import path from 'node:path';
import { service, type Context, type Handlers } from '@app/workspace/context';
import { fileExchange } from '@app/workspace/files/exchange';
import { csvFile } from '@app/workspace/files/write-csv';
import { productVersion } from '@app/workspace/installation';
import { workspaceStore } from '@app/workspace/workspace-database';
import type { Preferences, systemApi } from '@shared/api/system';
import { migrate, openDatabase } from '@store/database';
import { PreferenceStore, preferenceTables } from '@store/preferences';

const onThisNetwork = workspaceStore(preferenceTables, (database) => new PreferenceStore(database));

const onEveryNetwork = service((context) => {
  const database = openDatabase(path.join(context.home, 'console.db'));
  context.onClose(() => void database.close());
  return new PreferenceStore(migrate(database, preferenceTables));
});

function readPreferences(context: Context): Preferences {
  return { ...onThisNetwork(context).read(), ...onEveryNetwork(context).read() };
}

function writePreferences(context: Context, { purposes, ...others }: Preferences): void {
  onEveryNetwork(context).write({ purposes });
  onThisNetwork(context).write(others);
}

export const handlers: Handlers<typeof systemApi> = {
  'system.info': ({ home, network }) => ({ version: productVersion(), home, network }),
  'system.preferences': readPreferences,
  'system.prefer': (context, changed) => writePreferences(context, changed),
  'system.exportTable': (context, { name, rows: [heading = [], ...rows] }) =>
    fileExchange(context).offer(`${name}.csv`, csvFile(heading, rows)),
};
