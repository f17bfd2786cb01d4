import { fileURLToPath } from 'node:url';

export const projectRoot = fileURLToPath(new URL('..', import.meta.url));

const core = ['trust', 'shared'];
const services = ['ebsi', 'store', 'keys', ...core];

/** Each room, with the rooms that it may import. */
export const arrows = {
  shared: [],
  renderer: ['shared'],
  trust: ['shared'],
  ebsi: core,
  store: core,
  keys: core,
  app: services,
  sandbox: ['ebsi', 'store', ...core],
  library: ['app', 'ebsi', ...core],
  gateway: ['app', ...services],
  wiring: ['gateway', 'sandbox', 'app', ...services],
  cli: ['wiring', 'app', ...core],
  desktop: ['wiring', 'app', 'shared'],
};

function folderOf(room) {
  return room === 'shared' || room === 'renderer' ? room : `electron/${room}`;
}

export const alias = Object.fromEntries(Object.keys(arrows).map((room) => [`@${room}`, projectRoot + folderOf(room)]));
