import { isBuiltin } from 'node:module';
import path from 'node:path';
import { alias, arrows, layers, libraryLayers } from './rooms.js';

// The last two run the validators that ajv generates.
const PURE_BUILTINS = [
  'node:crypto',
  'node:zlib',
  'node:buffer',
  'node:string_decoder',
  'node:util',
  'node:vm',
  'node:module',
];

function roomOf(file) {
  return Object.keys(arrows).find((room) => (file + path.sep).startsWith(path.join(alias[`@${room}`], path.sep)));
}

const layerOf = (file) => path.relative(alias['@app'], file).split(path.sep)[0];

function layerComplaint(file, from, target) {
  const to = layerOf(target);
  if (from === 'library' && !libraryLayers.includes(to)) return `library/ may not import app/${to}/.`;
  if (from === 'app' && !layers.slice(0, layers.indexOf(layerOf(file)) + 1).includes(to))
    return `app/${layerOf(file)}/ may not import app/${to}/.`;
  return undefined;
}

function targetOf(file, source) {
  if (source.startsWith('.')) return path.resolve(path.dirname(file), source);
  const [name, ...rest] = source.split('/');
  return alias[name] && path.join(alias[name], ...rest);
}

function complaint(file, source) {
  const from = roomOf(file);
  if (!from) return undefined;
  if (source === 'electron' && from !== 'desktop') return 'Only desktop/ imports electron.';
  if (isBuiltin(source)) {
    if (from === 'shared' || from === 'renderer') return `${from}/ runs in a browser, which has no ${source}.`;
    if (from === 'trust' && !PURE_BUILTINS.includes(source)) return `trust/ is pure, and may not import ${source}.`;
  }
  const target = targetOf(file, source);
  const to = target && roomOf(target);
  if (to && to !== from && source.startsWith('.') && to === 'keys') return 'Import keys/ as @keys.';
  if (to && to !== from && !arrows[from].includes(to)) return `${from}/ may not import ${to}/.`;
  return to === 'app' ? layerComplaint(file, from, target) : undefined;
}

export const importArrows = {
  meta: { type: 'problem', schema: [] },
  create(context) {
    const check = ({ source }) => {
      const message = typeof source?.value === 'string' && complaint(context.filename, source.value);
      if (message) context.report({ node: source, message });
    };
    return { 'ImportDeclaration, ImportExpression, ExportAllDeclaration, ExportNamedDeclaration': check };
  },
};
