import { fail, npm, readJson, succeeds } from './run.js';

const SQLITE_DRIVER = Number(process.versions.napi) >= 10 ? 'better-sqlite3' : 'better-sqlite3-node20';

// Both ways that the build tools load ES modules arrived in these releases.
function nodeIsRecentEnough() {
  const [major, minor] = process.versions.node.split('.').map(Number);
  return major > 22 || (major === 22 && minor >= 12) || (major === 20 && minor >= 19);
}

function matchesLockFile() {
  try {
    const installed = readJson('node_modules', '.package-lock.json').packages;
    return Object.entries(readJson('package-lock.json').packages).every(
      ([name, { version, optional, devOptional }]) =>
        name === '' || optional || devOptional || installed[name]?.version === version,
    );
  } catch {
    return false;
  }
}

function sqliteLoads() {
  return succeeds(process.execPath, ['-e', `new (require('${SQLITE_DRIVER}'))(':memory:')`], { stdio: 'ignore' });
}

export function ensureDependencies() {
  if (!nodeIsRecentEnough()) {
    fail(`This is Node ${process.versions.node}. Trustdesk needs 20.19, 22.12 or newer: update Node, then try again.`);
  }
  if (matchesLockFile() && sqliteLoads()) return;
  console.error('Installing dependencies. On Node 20 this compiles SQLite, which takes about two minutes.');
  if (!npm(['ci', '--include=dev', '--include=optional', '--loglevel=error'], { stdio: ['ignore', 2, 2] })) {
    fail('The dependencies could not be installed. Mend what npm reports above, then try again.');
  }
  if (!sqliteLoads()) {
    fail('SQLite could not be compiled. Install python3, make and a C++ compiler, or use Node 22 or newer.');
  }
}
