import { existsSync, readdirSync, statSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { projectRoot } from '../rooms.js';
import { fail, tool } from './run.js';

const STAMP = path.join(projectRoot, 'dist', '.built');
const SOURCE_FOLDERS = ['electron', 'renderer', 'shared', 'resources'];

function sourceFiles() {
  const inFolders = SOURCE_FOLDERS.map((folder) => path.join(projectRoot, folder))
    .filter((folder) => existsSync(folder))
    .flatMap((folder) => readdirSync(folder, { recursive: true }).map((file) => path.join(folder, file)));
  const settings = readdirSync(projectRoot).filter((file) => /\.(js|json)$/.test(file));
  return [...inFolders, ...settings.map((file) => path.join(projectRoot, file))];
}

export function build() {
  const options = { stdio: ['ignore', 2, 2], env: { ...process.env, NODE_ENV: 'production' } };
  const built =
    tool('vite', ['build', '-c', 'vite.node.config.js'], options) &&
    tool('vite', ['build', '-c', 'vite.library.config.js'], options) &&
    tool('electron-vite', ['build', '--logLevel', 'warn'], options);
  if (!built) fail('The build failed. Mend what is reported above, then try again.');
  writeFileSync(STAMP, '');
}

export function ensureBuild() {
  const builtAt = statSync(STAMP, { throwIfNoEntry: false })?.mtimeMs ?? 0;
  if (sourceFiles().some((file) => statSync(file).mtimeMs > builtAt)) build();
}
