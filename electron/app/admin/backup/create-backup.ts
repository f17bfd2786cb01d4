import { createReadStream } from 'node:fs';
import { copyFile, mkdir } from 'node:fs/promises';
import path from 'node:path';
import { workspaceKeyring } from '@app/signing/identities/workspace-keyring';
import { usePermits } from '@app/signing/teams/gate';
import type { Context, Surroundings, Task } from '@app/workspace/context';
import { explainError } from '@app/workspace/explain-error';
import { writeUserFile } from '@app/workspace/files/user-files';
import { inEachWorkspace, networkIdsIn } from '@app/workspace/stores/each-workspace';
import { WORKSPACE_FILE } from '@app/workspace/workspace-database';
import { MAX_CHUNK_BYTES, writeArchive, type ArchiveItem } from '@keys/archive';
import { newDerivation } from '@keys/encryption';
import type { PrivateKey } from '@keys/private-key';
import type { BackupSummary } from '@shared/api/backup';
import { hasCode } from '@shared/errors/index';
import type { Identity } from '@shared/identity';
import { explainDatabaseError, openDatabase } from '@store/database';
import { readBackup, withStaging, type BackupFile } from './read-backup';
import { workspaceFiles } from './workspace-files';

/** In one step, since a copy in several starts again whenever another process writes. */
const ALL_PAGES = 0x7fffffff;

async function copyDatabase(from: string, to: string): Promise<void> {
  const database = openDatabase(from, { readonly: true });
  try {
    await database.backup(to, { progress: () => ALL_PAGES });
  } catch (error) {
    throw explainDatabaseError(error, from) ?? error;
  } finally {
    database.close();
  }
}

/** Workspaces go first, so that a sandbox's ledger is never behind what its workspace says was written to it. */
async function copyFiles(home: string, staging: string, task: Task): Promise<{ files: string[]; notes: string[] }> {
  const isWorkspace = (file: string): boolean => path.basename(file) === WORKSPACE_FILE;
  const all = workspaceFiles(home).sort((a, b) => Number(isWorkspace(b)) - Number(isWorkspace(a)));
  const files: string[] = [];
  const notes: string[] = [];
  for (const [done, file] of all.entries()) {
    task.signal.throwIfAborted();
    task.progress({ message: 'Copying the workspace', done, total: all.length });
    const [from, to] = [path.join(home, file), path.join(staging, file)];
    await mkdir(path.dirname(to), { recursive: true });
    try {
      await (file.endsWith('.db') ? copyDatabase(from, to) : copyFile(from, to));
      files.push(file);
    } catch (error) {
      // A damaged mirror is no reason to leave the keys without a backup.
      if (isWorkspace(file) || explainError(error).code !== 'DATABASE_CORRUPT') throw error;
      notes.push(`${file} is damaged, and was left out.`);
    }
  }
  return { files, notes };
}

async function loadKeys(surroundings: Surroundings, identities: readonly Identity[]) {
  const keys = new Map<string, PrivateKey>();
  const notes: string[] = [];
  for (const { name, keys: own } of identities) {
    for (const key of own.filter(({ storage }) => storage !== 'token')) {
      try {
        keys.set(key.thumbprint, await workspaceKeyring(surroundings).export(key));
      } catch (error) {
        if (!hasCode(error, 'KEY_MISSING', 'KEY_DAMAGED')) throw error;
        notes.push(`The ${key.role} key of ${name} is NOT in this backup. ${error.message} Keep older backups.`);
      }
    }
  }
  return { keys, notes };
}

const keysOnTokens = ({ keys }: Identity) => keys.filter(({ storage }) => storage === 'token');

function describeKeysOnTokens(surroundings: Surroundings, identity: Identity): string[] {
  const inUse = keysOnTokens(identity).filter(({ state }) => state !== 'retired');
  return inUse.map(({ role, token = '' }) => {
    const label = workspaceKeyring(surroundings).tokens.parse(token).token.token;
    return `The ${role} key of ${identity.name} is not in this backup: it cannot leave the token "${label}".`;
  });
}

async function* itemsOf(
  summary: BackupSummary,
  keys: Iterable<PrivateKey>,
  folder: string,
  files: string[],
  task: Task,
): AsyncGenerator<ArchiveItem> {
  yield { kind: 'manifest', json: summary };
  for (const key of keys) yield { kind: 'key', key };
  for (const [done, file] of files.entries()) {
    task.progress({ message: 'Encrypting', done, total: files.length });
    yield { kind: 'file', path: file };
    const chunks = createReadStream(path.join(folder, file), { highWaterMark: MAX_CHUNK_BYTES, signal: task.signal });
    for await (const bytes of chunks as AsyncIterable<Buffer>) yield { kind: 'data', bytes };
  }
}

/** Every network's data and every private key, in one encrypted file that has been read back. */
export function createBackup(surroundings: Context, backup: BackupFile, task: Task) {
  // A passphrase that will be refused is refused before the work.
  newDerivation(backup.passphrase);
  return withStaging(surroundings.home, async (staging) => {
    const copied = await copyFiles(surroundings.home, staging, task);
    const identities = inEachWorkspace(staging, (store) => store.list()).flat();
    const { keys, notes } = await loadKeys(surroundings, identities);
    usePermits(surroundings, identities, 'backup');
    const summary: BackupSummary = {
      createdAt: surroundings.now().toISOString(),
      networks: networkIdsIn(staging),
      identities: identities.length,
      keys: keys.size,
      onTokens: identities.flatMap((identity) => describeKeysOnTokens(surroundings, identity)),
      notes: [...notes, ...copied.notes],
    };
    const archive = writeArchive(backup.passphrase, itemsOf(summary, keys.values(), staging, copied.files, task));
    await writeUserFile(backup.path, archive);
    // Of a key on a token it holds what it can: where the key is.
    const recorded = identities.flatMap(keysOnTokens).map(({ thumbprint }) => thumbprint);
    return { summary, thumbprints: [...(await readBackup(backup, task)).keys.keys(), ...recorded] };
  });
}
