// Runs the desktop shell of an installed Trustdesk against the double of Electron, and then loads all its other modules.
import childProcess from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { register, syncBuiltinESMExports } from 'node:module';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { pathToFileURL } from 'node:url';
import { compileFunction } from 'node:vm';
import { createElectronDouble } from '../desktop/electron-double.js';
import '../support/loopback-only.js';

const dist = path.join(process.argv.pop(), 'dist');
const main = pathToFileURL(path.join(dist, 'main', 'index.js')).href;
const asModule = (code) => `data:text/javascript,${encodeURIComponent(code)}`;

const { electron, seen } = createElectronDouble();
globalThis.electronDouble = electron;
Object.defineProperty(process.versions, 'electron', { value: '45.0.0' });
childProcess.spawn = () => {
  throw new Error('The desktop program may start no copy of itself.');
};
syncBuiltinESMExports();

// `packed:name` is that package as the installed files would find it.
const double = asModule(`export const { ${Object.keys(electron)} } = globalThis.electronDouble;`);
register(
  asModule(`export function resolve(name, context, next) {
    if (name === 'electron') return { url: ${JSON.stringify(double)}, shortCircuit: true };
    if (!name.startsWith('packed:')) return next(name, context);
    return next(name.slice('packed:'.length), { ...context, parentURL: ${JSON.stringify(main)} });
  }`),
);

await import(main);
while (seen.menu.length === 0 && seen.errors.length === 0) await sleep(20);
if (seen.errors.length > 0) throw new Error(seen.errors[0]);
compileFunction(readFileSync(path.join(dist, 'preload', 'index.cjs'), 'utf8'), ['require'])((name) => {
  if (name !== 'electron') throw new Error(`A sandboxed preload script cannot require ${name}.`);
  return electron;
});

async function call(method, input) {
  const reply = await seen.exposed.trustdesk.call({ id: method, method, input }, () => undefined);
  if (!reply.ok) throw new Error(JSON.stringify(reply.error));
  return reply.result;
}
const { token, audience } = await call('demo.example', { id: 'sound' });
const [{ verdict }] = await call('verify.check', { text: token, audience });
const page = await seen.serve({ url: 'app://trustdesk/' }).text();

const imports = new Map(
  readdirSync(dist, { recursive: true })
    .filter((file) => /^(main|node)\b.*\.js$/.test(file))
    .map((file) => path.join(dist, file))
    .map((file) => [file, [...readFileSync(file, 'utf8').matchAll(/(^import .*?|\bimport\()"([^"]+)"[;)]/gm)]]),
);
const packages = new Set([...imports.values()].flat().flatMap(([, , name]) => (name.startsWith('.') ? [] : name)));

// To load the command line or a worker is to run it, and the same goes for each chunk that imports one.
const programs = new Set(
  [...imports.keys()].filter((file) => !/-[\w-]{8}\.js$/.test(file) || /-(daemon|worker)\.js$/.test(file)),
);
for (const program of programs) {
  for (const [file, found] of imports) {
    if (found.some(([, how, name]) => how !== 'import(' && path.join(path.dirname(file), name) === program))
      programs.add(file);
  }
}
const chunks = [...imports.keys()].filter((file) => file.includes(path.join(dist, 'main')) || !programs.has(file));
for (const file of chunks) await import(pathToFileURL(file));
for (const name of packages) await import(name === 'electron' ? name : `packed:${name}`);

console.log(JSON.stringify({ verdict, hasPage: page.includes('<script'), loaded: chunks.length + packages.size }));
electron.app.once('exited', process.exit).emit('window-all-closed');
