import { existsSync } from 'node:fs';
import { findChromium, findProgram } from '../find-program.js';
import { fail, succeeds } from './run.js';

const NEEDS = [
  { packages: ['chromium', 'fonts-liberation'], isPresent: findChromium },
  { packages: ['gnome-keyring', 'libsecret-1-0'], isPresent: () => findProgram('gnome-keyring-daemon') },
  { packages: ['gnupg'], isPresent: () => findProgram('gpg') },
  { packages: ['softhsm2'], isPresent: () => findProgram('softhsm2-util') },
  { packages: ['dbus'], isPresent: () => findProgram('dbus-run-session') },
  { packages: ['postgresql'], isPresent: () => existsSync('/usr/lib/postgresql') || findProgram('initdb') },
  { packages: ['mariadb-server'], isPresent: () => findProgram('mariadbd', ['/usr/sbin']) },
];

// SQLite is compiled on Node 20.
const COMPILER = ['python3', 'make', 'g++'].map((name) => ({ packages: [name], isPresent: () => findProgram(name) }));

function aptGet(...args) {
  const command = ['env', 'DEBIAN_FRONTEND=noninteractive', 'apt-get', '-qq', ...args];
  const [program, ...rest] = process.getuid?.() === 0 ? command : ['sudo', ...command];
  return succeeds(program, rest, { stdio: ['inherit', 'ignore', 'inherit'] });
}

/** The tests run against a real browser, keyring, PKCS #11 token and database servers. */
export function ensureSystemPackages() {
  const missing = [...NEEDS, ...COMPILER].filter(({ isPresent }) => !isPresent()).flatMap(({ packages }) => packages);
  if (missing.length === 0) return;
  if (!findProgram('apt-get')) {
    console.error(`Not found: ${missing.join(', ')}. Install them, or the tests that need them will not pass.`);
    return;
  }
  console.error(`Installing for the tests: ${missing.join(', ')}.`);
  aptGet('update');
  if (!aptGet('install', '-y', '--no-install-recommends', ...missing)) {
    fail(`They could not be installed. Run \`apt-get install ${missing.join(' ')}\` as root, then try again.`);
  }
}
