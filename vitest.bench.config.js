import { defineConfig } from 'vitest/config';
import { alias } from './scripts/rooms.js';
import { common, withBuild } from './vitest.config.js';

const AN_HOUR = 3_600_000;

// Benchmarks run one at a time, so that each has the machine to itself.
export default defineConfig({
  resolve: { alias },
  test: {
    ...common,
    ...withBuild,
    include: ['test/bench/*.bench.ts'],
    fileParallelism: false,
    testTimeout: AN_HOUR,
    hookTimeout: AN_HOUR,
  },
});
