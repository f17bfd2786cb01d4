import { z } from 'zod';
import { Passphrase } from './identities';
import { FileHandle, NoInput, operation } from './operation';

export interface BackupStatus {
  lastBackupAt?: string;
  /** Keys that no backup holds, on every network, leaving out those that the sandbox's demo chain began with. */
  keysAtRisk: number;
  /** Those in use that no backup can hold, if there are any. */
  keysOnTokens?: number;
}

export interface BackupSummary {
  createdAt: string;
  networks: string[];
  identities: number;
  keys: number;
  /** Says which keys it cannot hold, since they never leave their tokens. */
  onTokens: string[];
  /** What it lacks, or what its user has to know. */
  notes: string[];
}

export interface RestoreSummary extends BackupSummary {
  /** `keys`: the workspace was left as it is, and only keys that its store had lost were put back. */
  restored: 'workspace' | 'keys';
  /** Where the data that was here before now is. */
  setAside?: string;
}

export const backupApi = {
  'backup.status': operation('read', NoInput).returns<BackupStatus>(),
  /** The reminder stays until `backup.saved` says that the file left the program. */
  'backup.create': operation('write', { passphrase: Passphrase }).returns<BackupSummary & { file: FileHandle }>(),
  'backup.saved': operation('write', { file: FileHandle }).returns<BackupStatus>(),
  /** Decrypts all of it, and changes nothing. */
  'backup.check': operation('read', { file: FileHandle, passphrase: Passphrase }).returns<BackupSummary>(),
  /** Restoring the workspace closes the context, and the console opens a new one. */
  'backup.restore': operation('write', {
    file: FileHandle,
    passphrase: Passphrase,
    replace: z.boolean().default(false),
  }).returns<RestoreSummary>(),
};
