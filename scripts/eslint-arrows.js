import { isBuiltin } from 'node:module';
import path from 'node:path';
import { alias, arrows } from './rooms.js';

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

function complaint(file, source) {
  const from = roomOf(file);
  if (!from) return undefined;
  if (source === 'electron' && from !== 'desktop') return 'Only desktop/ imports electron.';
  if (isBuiltin(source)) {
    if (from === 'shared' || from === 'renderer') return `${from}/ runs in a browser, which has no ${source}.`;
    if (from === 'trust' && !PURE_BUILTINS.includes(source)) return `trust/ is pure, and may not import ${source}.`;
  }
  const to = source.startsWith('.')
    ? roomOf(path.resolve(path.dirname(file), source))
    : Object.keys(arrows).find((room) => source.startsWith(`@${room}/`));
  return to && to !== from && !arrows[from].includes(to) ? `${from}/ may not import ${to}/.` : undefined;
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
