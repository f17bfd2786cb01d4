// Loads every built module of an installed Trustdesk, with nothing of Electron but its names.
import { readdirSync, readFileSync } from 'node:fs';
import { register } from 'node:module';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { compileFunction } from 'node:vm';

const dist = path.join(process.argv[2], 'dist');
const NAMES = [
  'app',
  'BrowserWindow',
  'dialog',
  'ipcMain',
  'Menu',
  'nativeTheme',
  'net',
  'Notification',
  'protocol',
  'session',
  'shell',
];
const asModule = (code) => `data:text/javascript,${encodeURIComponent(code)}`;

// Not being the first instance, the main process quits as soon as it has loaded.
const electron = asModule(`const nothing = new Proxy(() => undefined, { get: () => nothing });
  export const ${NAMES.map((name) => `${name} = nothing`).join(', ')};`);
register(
  asModule(`export const resolve = (name, context, next) =>
    name === 'electron' ? { url: ${JSON.stringify(electron)}, shortCircuit: true } : next(name, context);`),
);

const modulesIn = (folder) =>
  readdirSync(path.join(dist, folder), { recursive: true })
    .filter((file) => file.endsWith('.js'))
    .map((file) => path.join(dist, folder, file));
const isChunk = (file) => /-[\w-]{8}\.js$/.test(file) && !/-(daemon|worker)\.js$/.test(file);
const modules = [...modulesIn('main'), ...modulesIn('node').filter(isChunk)];
for (const file of modules) await import(pathToFileURL(file));

const exposed = [];
compileFunction(readFileSync(path.join(dist, 'preload', 'index.cjs'), 'utf8'), ['require'])((name) => {
  if (name !== 'electron') throw new Error(`A sandboxed preload script cannot require ${name}.`);
  return { contextBridge: { exposeInMainWorld: (key) => exposed.push(key) }, ipcRenderer: { on() {} } };
});
console.log(JSON.stringify({ modules: modules.length, exposed }));
