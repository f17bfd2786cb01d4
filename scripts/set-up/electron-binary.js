import { existsSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { projectRoot } from '../rooms.js';
import { succeeds } from './run.js';

const folder = path.join(projectRoot, 'node_modules', 'electron');
const DOWNLOAD_TIMEOUT_MS = 300_000;

/** Never downloads, unlike importing the `electron` package. */
export function findElectron() {
  const pathFile = path.join(folder, 'path.txt');
  const binary = existsSync(pathFile) && path.join(folder, 'dist', readFileSync(pathFile, 'utf8'));
  return binary && existsSync(binary) ? binary : undefined;
}

export function obtainElectron() {
  if (!findElectron()) {
    succeeds(process.execPath, [path.join(folder, 'install.js')], { stdio: 'ignore', timeout: DOWNLOAD_TIMEOUT_MS });
  }
  return findElectron();
}
