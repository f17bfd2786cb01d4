import { readdirSync } from 'node:fs';
import path from 'node:path';
import { KEYS_FOLDER } from '@app/signing/identities/workspace-keyring';
import { CASE_LOG_FOLDER } from '@app/verify/tickets/case-log';

export const BACKUP_EXTENSION = '.tdbackup';
export const SET_ASIDE_FOLDER = 'set-aside';
export const STAGING_FOLDER = 'staging';

/**
 * Keys travel apart from the files, and what is purged from the case log must be gone.
 * `cache` can be worked out again, `window` is the desktop shell's browser profile, and `console.db` is one person's menu.
 */
const LEFT_OUT = [KEYS_FOLDER, CASE_LOG_FOLDER, 'cache', 'window', 'console.db', SET_ASIDE_FOLDER, STAGING_FOLDER];
const LEFT_OUT_ENDINGS = ['-wal', '-shm', '-journal', '.partial', '.log', BACKUP_EXTENSION];

/** Whether a path under the data folder, written with slashes, is one that a backup holds and a restore may write. */
export function belongsInBackup(relative: string): boolean {
  const parts = relative.toLowerCase().split('/');
  if (parts.some((part) => /^\.{0,2}$|[\\:\p{Cc}]|[. ]$/u.test(part))) return false;
  const isLock = parts[0] === 'locks' || (parts[0] === 'networks' && parts[2] === 'locks');
  return !isLock && !LEFT_OUT.includes(parts[0] ?? '') && !LEFT_OUT_ENDINGS.some((end) => relative.endsWith(end));
}

/** Links are not followed. */
export function workspaceFiles(home: string, under = ''): string[] {
  return readdirSync(path.join(home, under), { withFileTypes: true }).flatMap((entry) => {
    const relative = under + entry.name;
    if (!belongsInBackup(relative)) return [];
    if (entry.isDirectory()) return workspaceFiles(home, `${relative}/`);
    return entry.isFile() ? [relative] : [];
  });
}
