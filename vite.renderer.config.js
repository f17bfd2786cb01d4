import path from 'node:path';
import vue from '@vitejs/plugin-vue';
import { defineConfig } from 'vite';
import { alias, projectRoot } from './scripts/rooms.js';

export default defineConfig({
  root: path.join(projectRoot, 'renderer'),
  base: './',
  logLevel: 'warn',
  plugins: [vue()],
  resolve: { alias },
  build: {
    outDir: path.join(projectRoot, 'dist/renderer'),
    emptyOutDir: true,
    // The content security policy blocks inlined fonts.
    assetsInlineLimit: 0,
    // One script holds every screen: it comes from this computer, and no click then waits for a download.
    chunkSizeWarningLimit: 1500,
    rolldownOptions: { input: path.join(projectRoot, 'renderer/index.html') },
  },
});
