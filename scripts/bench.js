import { ensureBuild } from './set-up/build.js';
import { ensureDependencies } from './set-up/dependencies.js';
import { tool } from './set-up/run.js';

ensureDependencies();
ensureBuild();

process.exitCode = tool('vitest', ['run', '-c', 'vitest.bench.config.js', ...process.argv.slice(2)]) ? 0 : 1;
