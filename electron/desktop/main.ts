import { pathToFileURL } from 'node:url';
import { app } from 'electron';
import { entryPath } from '@app/workspace/installation';
import { startDesktop } from './start-desktop';

const sandboxDaemon = entryPath('sandbox-daemon');

// A packaged Trustdesk refuses to act as plain Node, since any script could then use its access to the keychain.
// The sandbox's daemon is the one script that it runs.
if (process.argv[1] === sandboxDaemon) {
  app.dock?.hide();
  await import(/* @vite-ignore */ pathToFileURL(sandboxDaemon).href);
} else {
  startDesktop();
}
