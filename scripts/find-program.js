import { existsSync } from 'node:fs';
import path from 'node:path';

export function findProgram(name, extraFolders = []) {
  return [...(process.env.PATH ?? '').split(path.delimiter), ...extraFolders]
    .map((folder) => path.join(folder, name))
    .find((file) => existsSync(file));
}

export function findChromium() {
  return (
    process.env.CHROMIUM_PATH ??
    ['chromium', 'chromium-browser', 'google-chrome'].map((name) => findProgram(name)).find(Boolean)
  );
}
