import { defineConfig } from 'vitest/config';
import { alias } from './scripts/rooms.js';

/** Tests in these folders need no build, and start no command or sandbox. */
const FAST = ['test/{architecture,net,renderer,trust}/**/*.test.ts'];

export const common = {
  setupFiles: ['test/support/setup.ts'],
  // Tests mostly wait for the commands that they start, so even two cores keep two files busy.
  maxWorkers: '100%',
  testTimeout: 180_000,
  hookTimeout: 240_000,
  expect: { poll: { timeout: 60_000 } },
};

export const withBuild = { globalSetup: ['test/support/build.ts'] };

export default defineConfig({
  resolve: { alias },
  test: {
    ...common,
    projects: [
      {
        extends: true,
        test: { name: 'fast', include: FAST, isolate: false, setupFiles: ['test/support/no-processes.ts'] },
      },
      { extends: true, test: { name: 'built', include: ['test/**/*.test.ts'], exclude: FAST, ...withBuild } },
    ],
  },
});
