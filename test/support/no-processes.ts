import { subscribe } from 'node:diagnostics_channel';

// Such a test would pass only where an earlier build happens to lie.
subscribe('child_process', () => {
  throw new Error('A test of the fast tier may start no process. Move it to another folder (see vitest.config.js).');
});
