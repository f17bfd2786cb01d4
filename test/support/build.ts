import { build } from 'vite';

// Commands, workers and the sandbox's daemon run from the build.
export async function setup() {
  await build({ configFile: 'vite.node.config.js', mode: 'production' });
}
