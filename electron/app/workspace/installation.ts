import { existsSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';

function findPackageRoot(folder: string): string {
  const parent = path.dirname(folder);
  return existsSync(path.join(folder, 'package.json')) || parent === folder ? folder : findPackageRoot(parent);
}

export const packageRoot = findPackageRoot(path.dirname(fileURLToPath(import.meta.url)));

let manifest: { version: string } | undefined;

export function productVersion(): string {
  manifest ??= JSON.parse(readFileSync(path.join(packageRoot, 'package.json'), 'utf8')) as { version: string };
  return manifest.version;
}

/** The built form of `<name>.entry.ts`, for starting a worker or a process. */
export function entryPath(name: string): string {
  return path.join(packageRoot, 'dist', 'node', `${name}.js`);
}
