import { readdirSync } from 'node:fs';
import path from 'node:path';
import { defineConfig } from 'vite';
import { alias, projectRoot } from './scripts/rooms.js';

const ENTRY_SUFFIX = '.entry.ts';
const source = path.join(projectRoot, 'electron');

// The command line, the sandbox's daemon and each worker: `x.entry.ts` becomes `dist/node/x.js`.
const input = Object.fromEntries(
  readdirSync(source, { recursive: true })
    .filter((file) => file.endsWith(ENTRY_SUFFIX))
    .map((file) => [path.basename(file, ENTRY_SUFFIX), path.join(source, file)]),
);

// Node finds and links a package's many small files far more slowly than it reads one. Others stay in node_modules.
const BUNDLED = [
  /^@exodus\//,
  /^@noble\//,
  /^@scure\//,
  /^ajv/,
  /^csv-/,
  'canonicalize',
  'commander',
  'ethers',
  /^fast-(deep-equal|uri)$/,
  'ipaddr.js',
  'jose',
  'json-schema-traverse',
  'kysely',
  'lru-cache',
  'micro-packed',
  'p-limit',
  'undici',
  'yaml',
  'yocto-queue',
  'zod',
];

export default defineConfig({
  root: projectRoot,
  logLevel: 'warn',
  publicDir: false,
  resolve: { alias },
  ssr: { noExternal: BUNDLED },
  build: {
    ssr: true,
    target: 'node20',
    outDir: 'dist/node',
    rolldownOptions: {
      input,
      checks: { ineffectiveDynamicImport: false, ineffectiveChunkOptimization: false },
      output: {
        // V8 reads a file of plain ASCII faster. Names and lines stay, for stack traces.
        minify: { compress: false, mangle: false, codegen: { removeWhitespace: false, asciiOnly: true } },
        comments: { legal: true, annotation: false, jsdoc: false },
        chunkFileNames: '[name]-[hash].js',
        codeSplitting: {
          groups: [
            // All that a batch's workers load.
            {
              name: 'verifier',
              test: /(verify\/(assemble|sources|batch\/(judge|ask-main-thread))|ebsi\/references)\.ts$/,
              priority: 1,
            },
            // What `verify` needs, every command needs much of.
            { name: 'core', test: /cli\/(invocation|commands\/verify)\.ts$/ },
          ],
        },
      },
    },
  },
});
