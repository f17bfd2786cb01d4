import { existsSync } from 'node:fs';
import path from 'node:path';
import { projectRoot } from './rooms.js';
import { build } from './set-up/build.js';

// npm runs this before it packs, and when it installs from git. An install without the build tools has nothing to do.
if (existsSync(path.join(projectRoot, 'node_modules', 'electron-vite'))) build();
