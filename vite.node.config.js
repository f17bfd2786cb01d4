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

export default defineConfig({
  root: projectRoot,
  logLevel: 'warn',
  publicDir: false,
  resolve: { alias },
  build: {
    ssr: true,
    target: 'node20',
    outDir: 'dist/node',
    rolldownOptions: {
      input,
      checks: { ineffectiveDynamicImport: false },
      output: { chunkFileNames: '[name]-[hash].js' },
    },
  },
});
