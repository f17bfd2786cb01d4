import { existsSync, readdirSync } from 'node:fs';
import path from 'node:path';
import { migrate, openDatabase, type Database } from '@store/database';
import { IdentityStore, identityTables } from '@store/identities';
import { dataFolderOf } from '../context';
import { WORKSPACE_FILE } from '../workspace-database';

const workspaceFileOf = (home: string, networkId: string): string =>
  path.join(dataFolderOf(home, networkId), WORKSPACE_FILE);

export function networkIdsIn(home: string): string[] {
  const folder = dataFolderOf(home, '');
  return existsSync(folder) ? readdirSync(folder).filter((id) => existsSync(workspaceFileOf(home, id))) : [];
}

export function inWorkspace<T>(
  home: string,
  networkId: string,
  work: (identities: IdentityStore, database: Database) => T,
): T {
  const database = openDatabase(workspaceFileOf(home, networkId));
  try {
    return work(new IdentityStore(migrate(database, identityTables)), database);
  } finally {
    database.close();
  }
}

export function inEachWorkspace<T>(home: string, work: (identities: IdentityStore, database: Database) => T): T[] {
  return networkIdsIn(home).map((networkId) => inWorkspace(home, networkId, work));
}
