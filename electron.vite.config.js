import { defineConfig } from 'electron-vite';
import { alias } from './scripts/rooms.js';
import renderer from './vite.renderer.config.js';

export default defineConfig({
  main: {
    resolve: { alias },
    build: {
      outDir: 'dist/main',
      rolldownOptions: { input: { index: 'electron/desktop/main.ts' }, checks: { ineffectiveDynamicImport: false } },
    },
  },
  preload: {
    resolve: { alias },
    build: {
      outDir: 'dist/preload',
      // A sandboxed preload script is one CommonJS file that can require nothing but electron.
      rolldownOptions: { input: { index: 'electron/desktop/preload.ts' }, output: { format: 'cjs' } },
    },
  },
  renderer: { ...renderer, build: { ...renderer.build, minify: true } },
});
