import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { projectRoot } from '../../scripts/rooms.js';

const fromBuilder = createRequire(createRequire(import.meta.url).resolve('app-builder-lib'));
const asar = fromBuilder('@electron/asar');

/** All that electron-builder needs of Electron: a file with its fuses, each of which is on. Gives the options that name it. */
export function dummyElectronIn(folder: string) {
  const { SENTINEL } = fromBuilder('@electron/fuses/dist/constants');
  mkdirSync(path.join(folder, 'resources'), { recursive: true });
  writeFileSync(path.join(folder, 'electron'), `${SENTINEL}\x01\x09111111111`, { mode: 0o755 });
  return [`-c.electronDist=${folder}`, `-c.electronVersion=${fromBuilder('electron/package.json').version}`];
}

export async function fusesOf(binary: string) {
  const { getCurrentFuseWire, FuseV1Options: fuse } = fromBuilder('@electron/fuses');
  const wire = await getCurrentFuseWire(binary);
  const isOn = (index: number) => String.fromCharCode(wire[index]) === '1';
  return {
    runAsNode: isOn(fuse.RunAsNode),
    nodeOptions: isOn(fuse.EnableNodeOptionsEnvironmentVariable),
    inspect: isOn(fuse.EnableNodeCliInspectArguments),
    onlyAsar: isOn(fuse.OnlyLoadAppFromAsar),
  };
}

/** Gives the archive's files as Electron would show them. */
export function extractApp(unpacked: string, folder: string) {
  asar.extractAll(path.join(unpacked, 'resources', 'app.asar'), folder);
  // The package holds SQLite for Electron's N-API, which Node 20 lacks.
  const forNode20 = path.join('node_modules', 'better-sqlite3-node20');
  symlinkSync(path.join(projectRoot, forNode20), path.join(folder, forNode20));
}
