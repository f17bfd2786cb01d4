import { existsSync, mkdirSync } from 'node:fs';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { systemCodeOf } from '@shared/errors/index';
import { connect, explainDatabaseError, type Database } from './database';

// Node has no file locks, so these are SQLite's on an empty file. The system frees them when their holder dies.

export type Release = () => void;

const LONGEST_PAUSE_MS = 20;

/** Undefined if another connection, of this process or any other, is in the way. */
function openWith(file: string, sql: string): Database | undefined {
  let database: Database | undefined;
  try {
    database = connect(file, { timeout: 0 });
    return database.exec(sql);
  } catch (error) {
    database?.close();
    if (systemCodeOf(error).startsWith('SQLITE_BUSY')) return undefined;
    throw explainDatabaseError(error, file) ?? error;
  }
}

export function tryLock(file: string): Release | undefined {
  mkdirSync(path.dirname(file), { recursive: true, mode: 0o700 });
  const database = openWith(file, 'PRAGMA journal_mode = MEMORY; BEGIN EXCLUSIVE');
  return database && (() => void database.close());
}

export function isLocked(file: string): boolean {
  return existsSync(file) && !openWith(file, 'SELECT 1 FROM sqlite_schema')?.close();
}

export async function withLock<T>(
  file: string,
  signal: AbortSignal,
  work: () => Promise<T>,
  onWait?: () => void,
): Promise<T> {
  let release = tryLock(file);
  while (!release) {
    onWait?.();
    await sleep(1 + Math.random() * LONGEST_PAUSE_MS, undefined, { signal });
    release = tryLock(file);
  }
  try {
    return await work();
  } finally {
    release();
  }
}

export const lockIn = (folder: string, name: string): string => path.join(folder, 'locks', name);
