import { ensureBuild } from './set-up/build.js';
import { ensureDependencies } from './set-up/dependencies.js';
import { tool } from './set-up/run.js';
import { ensureSystemPackages } from './set-up/system-packages.js';

const filters = process.argv.slice(2);

ensureSystemPackages();
ensureDependencies();
ensureBuild();

const passed = [
  tool('vitest', ['run', ...filters]),
  ...(filters.length === 0 ? [tool('@playwright/test', ['test'])] : []),
];
process.exitCode = passed.every(Boolean) ? 0 : 1;
