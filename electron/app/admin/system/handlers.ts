import path from 'node:path';
import { service, type Handlers } from '@app/workspace/context';
import { fileExchange } from '@app/workspace/files/exchange';
import { csvFile } from '@app/workspace/files/write-csv';
import { productVersion } from '@app/workspace/installation';
import { workspaceStore } from '@app/workspace/workspace-database';
import type { systemApi } from '@shared/api/system';
import { migrate, openDatabase } from '@store/database';
import { PreferenceStore, preferenceTables } from '@store/preferences';

const onThisNetwork = workspaceStore(preferenceTables, (database) => new PreferenceStore(database));

const onEveryNetwork = service((context) => {
  const database = openDatabase(path.join(context.home, 'console.db'));
  context.onClose(() => void database.close());
  return new PreferenceStore(migrate(database, preferenceTables));
});

export const handlers: Handlers<typeof systemApi> = {
  'system.info': ({ home, network }) => ({ version: productVersion(), home, network }),
  'system.preferences': (context) => ({ ...onThisNetwork(context).read(), ...onEveryNetwork(context).read() }),
  'system.prefer'(context, { purposes, ...others }) {
    onEveryNetwork(context).write({ purposes });
    onThisNetwork(context).write(others);
  },
  'system.exportTable': (context, { name, rows: [heading = [], ...rows] }) =>
    fileExchange(context).offer(`${name}.csv`, csvFile(heading, rows)),
};
