import { pathToFileURL } from 'node:url';
import { projectRoot } from './rooms.js';
import { ensureBuild } from './set-up/build.js';
import { ensureDependencies } from './set-up/dependencies.js';
import { obtainElectron } from './set-up/electron-binary.js';
import { succeeds } from './set-up/run.js';

const args = process.argv.slice(2);

/** Runs the desktop window until it closes, or says why it cannot. */
function runWindow() {
  if (args.length > 0) return 'Options were given';
  if (process.platform === 'linux' && !process.env.DISPLAY && !process.env.WAYLAND_DISPLAY) {
    return 'There is no display for the Electron window';
  }
  const binary = obtainElectron();
  if (!binary) return 'The Electron binary could not be downloaded';
  // An editor's terminal may have set this, and Electron would then act as plain Node.
  const env = { ...process.env, ELECTRON_RUN_AS_NODE: undefined };
  return succeeds(binary, [projectRoot], { env }) ? undefined : 'Electron could not run here';
}

ensureDependencies();
ensureBuild();

const obstacle = runWindow();
if (obstacle) {
  console.error(`${obstacle}, so the console opens in your browser.`);
  process.argv.splice(2, 0, 'open');
  await import(pathToFileURL(`${projectRoot}bin/trustdesk.js`).href);
}
