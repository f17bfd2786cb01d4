import { existsSync, readdirSync } from 'node:fs';
import path from 'node:path';
import type { BackupStatus } from '@shared/api/backup';
import { migrate, openDatabase, type Database } from '@store/database';
import { IdentityStore, identityTables } from '@store/identities';
import { dataFolderOf, type Surroundings } from '../context';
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

export function backupStatus({ home }: Surroundings): BackupStatus {
  const states = inEachWorkspace(home, (identities) => identities.backupState());
  return {
    lastBackupAt: states
      .flatMap(({ lastBackupAt }) => lastBackupAt ?? [])
      .sort()
      .at(-1),
    keysAtRisk: states.reduce((sum, { keysAtRisk }) => sum + keysAtRisk, 0),
    keysOnTokens: states.reduce((sum, { keysOnTokens }) => sum + keysOnTokens, 0) || undefined,
  };
}

export function markBackedUp(home: string, thumbprints: readonly string[], at: string): void {
  inEachWorkspace(home, (identities) => identities.markBackedUp(thumbprints, at));
}
