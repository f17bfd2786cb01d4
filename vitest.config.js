import { defineConfig } from 'vitest/config';
import { alias } from './scripts/rooms.js';

export default defineConfig({
  resolve: { alias },
  test: {
    include: ['test/**/*.test.ts'],
    globalSetup: ['test/support/build.ts'],
    setupFiles: ['test/support/setup.ts'],
    // Tests mostly wait for the commands that they start, so even two cores keep two files busy.
    maxWorkers: '100%',
    testTimeout: 180_000,
    hookTimeout: 240_000,
  },
});
