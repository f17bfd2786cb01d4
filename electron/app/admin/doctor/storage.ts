import { existsSync, mkdirSync, mkdtempSync, rmSync, statfsSync, statSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { explainMirrorError, mirrorOf, mirrorPath } from '@app/mirror/mirror-database';
import type { Context } from '@app/workspace/context';
import { explainError } from '@app/workspace/explain-error';
import { WORKSPACE_FILE } from '@app/workspace/workspace-database';
import { hasCode, TrustdeskError } from '@shared/errors/index';
import { openDatabase } from '@store/database';
import { checked, failure, pass, type HealthCheck, type Outcome } from './checked';

const MEGABYTE = 1_000_000;
const LOW_SPACE = 200 * MEGABYTE;

const megabytes = (bytes: number): string => `${(bytes / MEGABYTE).toFixed(bytes < 10 * MEGABYTE ? 1 : 0)} MB`;

export function checkFolder(home: string): Promise<HealthCheck> {
  return checked('database', 'Data folder', () => {
    mkdirSync(home, { recursive: true, mode: 0o700 });
    const trial = mkdtempSync(path.join(home, 'trial-'));
    try {
      writeFileSync(path.join(trial, 'trial'), Buffer.alloc(64 * 1024));
    } finally {
      rmSync(trial, { recursive: true });
    }
    const { bavail, bsize } = statfsSync(home);
    const message = `${home} can be written, with ${megabytes(bavail * bsize)} free.`;
    return bavail * bsize < LOW_SPACE ? { status: 'warning', message, remedy: 'Free some disk space.' } : pass(message);
  });
}

function inspect(file: string): Outcome {
  if (!existsSync(file)) return pass('Nothing is stored yet.');
  const database = openDatabase(file);
  try {
    if (database.pragma('quick_check(1)', { simple: true }) !== 'ok') {
      throw new TrustdeskError('DATABASE_CORRUPT', `${file} is damaged.`);
    }
    // Only a write shows that the file is read-only. This one is rolled back.
    database.exec('BEGIN IMMEDIATE; PRAGMA user_version = 1; ROLLBACK');
    return pass(`Sound, ${megabytes(statSync(file).size)}.`);
  } finally {
    database.close();
  }
}

export async function checkDatabases(context: Context): Promise<[HealthCheck, HealthCheck]> {
  const workspace = await checked('database', 'Workspace', () => {
    const file = path.join(context.dataFolder, WORKSPACE_FILE);
    try {
      return inspect(file);
    } catch (thrown) {
      if (!hasCode(explainError(thrown), 'DATABASE_CORRUPT')) throw thrown;
      const remedy = 'Keep the file. Restore your backup into a new TRUSTDESK_HOME with `trustdesk backup restore`.';
      return { status: 'fail', message: `${file} is damaged.`, remedy };
    }
  });
  const mirror = await checked('database', 'Mirror', () => {
    try {
      if (existsSync(mirrorPath(context))) mirrorOf(context);
      return inspect(mirrorPath(context));
    } catch (thrown) {
      return failure(explainMirrorError(thrown));
    }
  });
  return [workspace, mirror];
}
