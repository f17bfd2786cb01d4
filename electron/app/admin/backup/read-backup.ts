import { mkdir, mkdtemp, open, rm, rmdir, type FileHandle } from 'node:fs/promises';
import path from 'node:path';
import { z } from 'zod';
import type { Task } from '@app/workspace/context';
import { unreadable } from '@app/workspace/files/user-files';
import { readArchive } from '@keys/archive';
import type { PrivateKey } from '@keys/private-key';
import type { BackupSummary } from '@shared/api/backup';
import { TrustdeskError } from '@shared/errors/index';
import { parseInput } from '@shared/parse';
import { belongsInBackup, STAGING_FOLDER } from './workspace-files';

const Manifest = z.object({
  createdAt: z.iso.datetime(),
  networks: z.array(z.string()),
  identities: z.int(),
  keys: z.int(),
  onTokens: z.array(z.string()).default([]),
  notes: z.array(z.string()),
});

export interface BackupFile {
  path: string;
  name: string;
  passphrase: string;
}

export interface BackupContents {
  summary: BackupSummary;
  /** By thumbprint. */
  keys: Map<string, PrivateKey>;
}

/** A private folder on the workspace's own disk, so that what is prepared there can be moved into place. */
export async function withStaging<T>(home: string, work: (folder: string) => Promise<T>): Promise<T> {
  const parent = path.join(home, STAGING_FOLDER);
  await mkdir(parent, { recursive: true, mode: 0o700 });
  const folder = await mkdtemp(parent + path.sep);
  try {
    return await work(folder);
  } finally {
    await rm(folder, { recursive: true, force: true, maxRetries: 5 });
    await rmdir(parent).catch(() => undefined);
  }
}

async function createUnder(folder: string, relative: string): Promise<FileHandle> {
  const file = path.join(folder, relative);
  await mkdir(path.dirname(file), { recursive: true, mode: 0o700 });
  return open(file, 'wx', 0o600);
}

async function openInput({ path: file, name }: BackupFile): Promise<FileHandle> {
  const handle = await open(file).catch((error: unknown) => Promise.reject(unreadable(name, error)));
  if ((await handle.stat()).isFile()) return handle;
  await handle.close();
  throw new TrustdeskError('FILE_UNREADABLE', `${name} cannot be read: it is not a file.`);
}

/** Decrypts a whole backup. Its files go into `folder`, or nowhere. */
export async function readBackup(backup: BackupFile, task: Task, folder?: string): Promise<BackupContents> {
  const input = await openInput(backup);
  const keys = new Map<string, PrivateKey>();
  let manifest: unknown;
  let output: FileHandle | undefined;
  try {
    for await (const item of readArchive(input, backup.name, backup.passphrase)) {
      task.signal.throwIfAborted();
      if (item.kind === 'manifest') manifest = item.json;
      else if (item.kind === 'key') keys.set(item.key.thumbprint, item.key);
      else if (item.kind === 'data') await output?.writeFile(item.bytes);
      else if (!belongsInBackup(item.path)) {
        throw new TrustdeskError('BACKUP_INVALID', `${backup.name} holds a file that no backup has.`);
      } else {
        task.progress({ message: 'Reading the backup' });
        await output?.sync();
        await output?.close();
        output = folder === undefined ? undefined : await createUnder(folder, item.path);
      }
    }
    await output?.sync();
  } finally {
    await output?.close();
    await input.close();
  }
  return { summary: parseInput(Manifest, manifest, backup.name, 'BACKUP_INVALID'), keys };
}
