// Most of the time that `trustdesk verify` takes for one token would go into finding, reading and compiling modules.
// So all that it needs becomes one chunk, which runs as a script from V8's code cache. Node 20 has no such cache for
// ES modules. Other chunks import it as usual, through a small module that runs it. A different Node rejects the
// cache, and compiles the script instead.
import path from 'node:path';
import v8 from 'node:v8';
import vm from 'node:vm';
import MagicString from 'magic-string';
import { minifySync, Visitor } from 'vite';

const CHUNK = 'quick-start';

/** With all that they import. */
const MODULES = [
  'cli/program',
  'cli/commands/verify',
  'app/registry/evidence/live-evidence',
  'sandbox/process/handle',
  'trust/keys/address',
].map((name) => `/electron/${name}.ts`);

const PACKAGES = ['commander', 'lru-cache', '@scure/base', '@noble/hashes'];

function splitChunk(code, program) {
  const body = new MagicString(code);
  const facade = { imports: [], parameters: ['importModule', 'importMeta'], exports: [] };
  for (const node of program.body) {
    if (node.type === 'ExportNamedDeclaration') {
      facade.exports = node.specifiers.map(({ exported }) => exported.name);
      const fields = node.specifiers.map(({ local, exported }) => `${exported.name}: ${local.name}`);
      body.overwrite(node.start, node.end, `return { ${fields.join(', ')} };`);
    } else if (node.type === 'ImportDeclaration' && node.source.value.startsWith('node:')) {
      // Importing a built-in module would load all its lazy parts too.
      const builtIn = `process.getBuiltinModule(${node.source.raw})`;
      const bindings = node.specifiers.map(
        ({ local, imported }) => `const ${local.name} = ${builtIn}${imported ? `.${imported.name}` : ''};`,
      );
      body.overwrite(node.start, node.end, bindings.join(' '));
    } else if (node.type === 'ImportDeclaration') {
      facade.imports.push(code.slice(node.start, node.end));
      facade.parameters.push(...node.specifiers.map(({ local }) => local.name));
      body.remove(node.start, node.end);
    }
  }
  new Visitor({
    ImportExpression: ({ start }) => body.overwrite(start, start + 'import'.length, 'importModule'),
    MetaProperty: ({ meta, start, end }) => meta.name === 'import' && body.overwrite(start, end, 'importMeta'),
  }).visit(program);
  const script = `(function (${facade.parameters.join(', ')}) {'use strict';\n${body}\n})`;
  // Comments are half of the text. Names and lines stay, for stack traces.
  const plain = { compress: false, mangle: false, codegen: { removeWhitespace: false } };
  return { ...facade, script: minifySync('chunk.cjs', script, plain).code };
}

function codeCacheOf(script) {
  v8.setFlagsFromString('--no-lazy');
  const compiled = new vm.Script(script, { filename: CHUNK });
  v8.setFlagsFromString('--lazy');
  return compiled.createCachedData();
}

const facadeOf = ({ imports, parameters, exports }, stem) => `${imports.join('\n')}
const $importModule = (specifier) => import(specifier);
const $read = (name) => process.getBuiltinModule('node:fs').readFileSync(new URL(name, import.meta.url));
const $options = { cachedData: $read('${stem}.cache') };
const $script = new (process.getBuiltinModule('node:vm').Script)($read('${stem}.script').toString(), $options);
const $chunk = $script.runInThisContext()(${['$importModule', 'import.meta', ...parameters.slice(2)].join(', ')});
const { ${exports.map((name, index) => `${name}: $${index}`).join(', ')} } = $chunk;
export { ${exports.map((name, index) => `$${index} as ${name}`).join(', ')} };
`;

export function quickStart() {
  const test = (id) => MODULES.some((name) => id.replaceAll('\\', '/').endsWith(name));
  return {
    name: 'quick-start',
    config: () => ({
      ssr: { noExternal: PACKAGES },
      build: { rolldownOptions: { output: { codeSplitting: { groups: [{ name: CHUNK, test }] } } } },
    }),
    generateBundle(_options, bundle) {
      const chunk = Object.values(bundle).find(({ name }) => name === CHUNK);
      const parts = splitChunk(chunk.code, this.parse(chunk.code));
      const stem = path.basename(chunk.fileName, '.js');
      this.emitFile({ type: 'asset', fileName: `${stem}.script`, source: parts.script });
      this.emitFile({ type: 'asset', fileName: `${stem}.cache`, source: codeCacheOf(parts.script) });
      chunk.code = facadeOf(parts, stem);
    },
  };
}
