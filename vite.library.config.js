import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { defineConfig } from 'vite';
import { alias, projectRoot } from './scripts/rooms.js';

const TYPES = 'dist/library/types';

function declareTypes() {
  const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');
  const flags = [
    '--ignoreConfig',
    '--declaration',
    '--emitDeclarationOnly',
    '--noCheck',
    '--rootDir',
    '.',
    '--outDir',
    TYPES,
  ];
  execFileSync(process.execPath, [tsc, ...flags, 'electron/library/api.ts'], { cwd: projectRoot, stdio: 'inherit' });
  // The declarations import each other without extensions, which TypeScript allows only in CommonJS.
  writeFileSync(`${projectRoot}${TYPES}/package.json`, '{ "type": "commonjs" }\n');
}

// Built apart from the command line, so that it shares no chunk with code for keys or servers.
export default defineConfig({
  root: projectRoot,
  logLevel: 'warn',
  publicDir: false,
  resolve: { alias },
  plugins: [{ name: 'types', closeBundle: declareTypes }],
  build: {
    ssr: 'electron/library/verify.ts',
    target: 'node20',
    outDir: 'dist/library',
    rolldownOptions: { checks: { ineffectiveDynamicImport: false }, output: { chunkFileNames: '[name]-[hash].js' } },
  },
});
