import { fileExchange } from '@app/workspace/files/exchange';
import { csvFile } from '@app/workspace/files/write-csv';
import type { Handlers } from '@app/workspace/handlers';
import { productVersion } from '@app/workspace/installation';
import type { systemApi } from '@shared/api/system';
import { readPreferences, writePreferences } from './preferences';

export const handlers: Handlers<typeof systemApi> = {
  'system.info': ({ home, network }) => ({ version: productVersion(), home, network }),
  'system.preferences': readPreferences,
  'system.prefer': (context, changed) => {
    writePreferences(context, changed);
    return null;
  },
  'system.exportTable': (context, { name, rows: [heading = [], ...rows] }) =>
    fileExchange(context).offer(`${name}.csv`, csvFile(heading, rows)),
};
