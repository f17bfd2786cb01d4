// Most of the time that `trustdesk verify` takes for one token would go into finding, reading and compiling modules.
// So all that it needs becomes one chunk, which runs as a script from V8's code cache. Node 20 has no such cache for
// ES modules, and takes a tenth of that time to start their loader, so the command line reaches the chunk through
// CommonJS. Other chunks import it as usual. A different Node rejects the cache, and compiles the script instead.
import { existsSync } from 'node:fs';
import path from 'node:path';
import v8 from 'node:v8';
import vm from 'node:vm';
import MagicString from 'magic-string';
import { minifySync, Visitor } from 'vite';
import { projectRoot } from './rooms.js';

const CHUNK = 'quick-start';

/** With all that they import. */
const MODULES = [
  'cli/program',
  'cli/commands/verify',
  'app/registry/evidence/live-evidence',
  'sandbox/process/handle',
  'trust/keys/address',
].map((name) => `/electron/${name}.ts`);

const PACKAGES = ['commander', 'lru-cache', '@scure/base', '@noble/hashes', 'ajv-formats', 'ajv'];

const SQLITE = 'better-sqlite3-node20';

/**
 * Its dozen small files take longer to find than to run. It is optional, so the source cannot import it. They must
 * match its addon, so package.json names one exact version.
 */
function withSqliteInside(code) {
  const loading = `load('${SQLITE}')`;
  if (!code.includes(loading)) throw new Error(`The quick start expects ${loading} in database.ts.`);
  return existsSync(path.join(projectRoot, 'node_modules', SQLITE))
    ? code.replace(loading, `require('${SQLITE}')`)
    : code;
}

/** Commander needs it only for commands that are programs of their own. */
const withLateChildProcess = (code) =>
  code.replace("require('node:child_process')", (loading) => `{ get spawn() { return ${loading}.spawn; } }`);

/** Verifying calls none of these. The chunk imports only functions from them, so they can load at the first call. */
const SELDOM_CALLED = ['node:child_process', 'node:fs/promises', 'node:readline', 'node:stream/consumers'];

const fieldsOf = (specifiers, outer) => specifiers.map((item) => `${item[outer].name}: ${item.local.name}`).join(', ');

/** An ES module as the body of a function that returns its exports. `load` gives the code for another chunk. */
function asFunctionBody(code, parse, load) {
  const [body, program] = [new MagicString(code), parse(code)];
  for (const node of program.body) {
    if (node.type === 'ExportNamedDeclaration') {
      body.overwrite(node.start, node.end, `return { ${fieldsOf(node.specifiers, 'exported')} };`);
    } else if (node.type === 'ImportDeclaration' && node.source.value.startsWith('node:')) {
      // Importing a built-in module would load all its lazy parts too.
      const builtIn = `process.getBuiltinModule(${node.source.raw})`;
      const valueOf = (name) =>
        SELDOM_CALLED.includes(node.source.value) && /^[a-z]/.test(name)
          ? `(...args) => ${builtIn}.${name}(...args)`
          : `${builtIn}.${name}`;
      const bindings = node.specifiers.map(
        ({ local, imported }) => `const ${local.name} = ${imported ? valueOf(imported.name) : builtIn};`,
      );
      body.overwrite(node.start, node.end, bindings.join(' '));
    } else if (node.type === 'ImportDeclaration') {
      const bindings = `const { ${fieldsOf(node.specifiers, 'imported')} } = ${load(node.source.value)};`;
      body.overwrite(node.start, node.end, bindings);
    }
  }
  new Visitor({
    ImportExpression: ({ start }) => body.overwrite(start, start + 'import'.length, 'importModule'),
    MetaProperty: ({ meta, start, end }) => meta.name === 'import' && body.overwrite(start, end, 'importMeta'),
  }).visit(program);
  return `'use strict';\n${body}\n`;
}

function scriptOf(chunk, bundle, parse) {
  const inline = (source) => {
    // The bundler's helpers have no state, so a second copy does no harm.
    if (!source.includes('rolldown-runtime')) throw new Error(`The quick start cannot import ${source}.`);
    return `(() => {${asFunctionBody(bundle[path.basename(source)].code, parse)}})()`;
  };
  const script = `(function (importModule, importMeta) {${asFunctionBody(chunk.code, parse, inline)}})`;
  // Comments are half of the text. Names and lines stay, for stack traces.
  const plain = { compress: false, mangle: false, codegen: { removeWhitespace: false } };
  return minifySync('chunk.cjs', script, plain).code;
}

function codeCacheOf(script) {
  v8.setFlagsFromString('--no-lazy');
  const compiled = new vm.Script(script, { filename: CHUNK });
  v8.setFlagsFromString('--lazy');
  return compiled.createCachedData();
}

const runnerOf = (
  stem,
) => `const read = (extension) => require('node:fs').readFileSync(__dirname + '/${stem}' + extension);
const script = new (require('node:vm').Script)(read('.script').toString(), { cachedData: read('.cache') });
const importMeta = { url: require('node:url').pathToFileURL(__filename).href };
module.exports = script.runInThisContext()((specifier) => import(specifier), importMeta);
`;

const facadeOf = ({ exports }, stem) => `import chunk from './${stem}.cjs';
const { ${exports.map((name, index) => `${name}: $${index}`).join(', ')} } = chunk;
export { ${exports.map((name, index) => `$${index} as ${name}`).join(', ')} };
`;

export function quickStart() {
  const isFile = (id, name) => id.replaceAll('\\', '/').endsWith(name);
  const test = (id) => MODULES.some((name) => isFile(id, name));
  return {
    name: 'quick-start',
    config: () => ({
      ssr: { noExternal: [...PACKAGES, SQLITE] },
      build: { rolldownOptions: { output: { codeSplitting: { groups: [{ name: CHUNK, test }] } } } },
    }),
    transform: {
      order: 'pre',
      handler(code, id) {
        if (isFile(id, '/electron/store/database.ts')) return withSqliteInside(code);
        return isFile(id, '/commander/lib/command.js') ? withLateChildProcess(code) : undefined;
      },
    },
    generateBundle(_options, bundle) {
      const [chunk, cli] = [CHUNK, 'cli'].map((wanted) => Object.values(bundle).find(({ name }) => name === wanted));
      const parse = (code) => this.parse(code);
      const emit = (fileName, source) => this.emitFile({ type: 'asset', fileName, source });
      const stem = path.basename(chunk.fileName, '.js');
      const script = scriptOf(chunk, bundle, parse);
      emit(`${stem}.script`, script);
      emit(`${stem}.cache`, codeCacheOf(script));
      emit(`${stem}.cjs`, runnerOf(stem));
      emit(
        'cli.cjs',
        asFunctionBody(cli.code, parse, (source) => `require('${source.replace(/js$/, 'cjs')}')`),
      );
      chunk.code = facadeOf(chunk, stem);
      Reflect.deleteProperty(bundle, cli.fileName);
    },
  };
}
