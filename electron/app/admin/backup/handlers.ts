import { service, type Context, type Handlers } from '@app/workspace/context';
import { fileExchange } from '@app/workspace/files/exchange';
import { backupStatus, markBackedUp } from '@app/workspace/stores/each-workspace';
import type { backupApi } from '@shared/api/backup';
import type { FileHandle } from '@shared/api/operation';
import { createBackup } from './create-backup';
import { readBackup, type BackupFile } from './read-backup';
import { restoreBackup } from './restore-backup';
import { BACKUP_EXTENSION } from './workspace-files';

/** What each backup that waits to be saved holds, by its handle. */
const unsaved = service(() => new Map<string, { thumbprints: string[]; at: string }>());

function backupFile(context: Context, { file, passphrase }: { file: FileHandle; passphrase: string }): BackupFile {
  return { path: fileExchange(context).pathOf(file), name: file.name, passphrase };
}

export const handlers: Handlers<typeof backupApi> = {
  'backup.status': backupStatus,
  async 'backup.create'(context, { passphrase }, task) {
    const { handle: file } = fileExchange(context).reserve(
      `trustdesk-${context.now().toISOString().slice(0, 10)}${BACKUP_EXTENSION}`,
    );
    const { summary, thumbprints } = await createBackup(context, backupFile(context, { file, passphrase }), task);
    unsaved(context).set(file.id, { thumbprints, at: summary.createdAt });
    return { ...summary, file };
  },
  'backup.saved'(context, { file }) {
    const backup = unsaved(context).get(file.id);
    if (backup) markBackedUp(context.home, backup.thumbprints, backup.at);
    return backupStatus(context);
  },
  'backup.check': async (context, request, task) => (await readBackup(backupFile(context, request), task)).summary,
  'backup.restore': async (context, request, task) =>
    restoreBackup(context, backupFile(context, request), request.replace, task),
};
