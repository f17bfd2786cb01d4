import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { projectRoot } from '../rooms.js';

export function fail(message) {
  console.error(message);
  process.exit(1);
}

export function succeeds(program, args, options = {}) {
  return spawnSync(program, args, { cwd: projectRoot, stdio: 'inherit', ...options }).status === 0;
}

export function npm(args, options = {}) {
  const cli = process.env.npm_execpath;
  if (cli?.endsWith('npm-cli.js')) return succeeds(process.execPath, [cli, ...args], options);
  return succeeds('npm', args, { shell: process.platform === 'win32', ...options });
}

export function readJson(...names) {
  return JSON.parse(readFileSync(path.join(projectRoot, ...names), 'utf8'));
}

/** Runs the command of an installed package. */
export function tool(packageName, args, options = {}) {
  const [script] = Object.values(readJson('node_modules', packageName, 'package.json').bin);
  return succeeds(process.execPath, [path.join(projectRoot, 'node_modules', packageName, script), ...args], options);
}
