import type { BackupStatus } from '@shared/api/backup';
import type { Surroundings } from '../context';
import { inEachWorkspace } from './each-workspace';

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
