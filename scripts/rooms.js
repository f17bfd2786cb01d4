import { fileURLToPath } from 'node:url';

export const projectRoot = fileURLToPath(new URL('..', import.meta.url));

const core = ['trust', 'shared'];
const services = ['ebsi', 'store', 'keys', 'net', ...core];

/** Each room, with the rooms that it may import. */
export const arrows = {
  shared: [],
  renderer: ['shared'],
  trust: ['shared'],
  net: ['shared'],
  ebsi: ['net', ...core],
  store: core,
  keys: ['store', ...core],
  app: services,
  sandbox: ['ebsi', 'store', 'net', ...core],
  library: ['app', 'ebsi', ...core],
  gateway: ['app', ...services],
  wiring: ['gateway', 'sandbox', 'app', ...services],
  cli: ['wiring', 'gateway', 'app', ...core],
  desktop: ['wiring', 'app', 'shared'],
};

/** The layers of `app/`, lowest first. Each may import only those before it. */
export const layers = [
  'workspace',
  'mirror',
  'verify',
  'signing',
  'audit',
  'gateway',
  'governance',
  'timestamps',
  'admin',
];

/** The library stops below `signing`, so it can load no key. */
export const libraryLayers = layers.slice(0, layers.indexOf('signing'));

function folderOf(room) {
  return room === 'shared' || room === 'renderer' ? room : `electron/${room}`;
}

export const alias = Object.fromEntries(Object.keys(arrows).map((room) => [`@${room}`, projectRoot + folderOf(room)]));
