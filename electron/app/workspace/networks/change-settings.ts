import path from 'node:path';
import { withLock } from '@store/process-lock';
import { unwatchedTask } from '../context';
import { writeUserFile } from '../files/user-files';
import { NETWORKS_FILE, readSettings, type NetworkSettings } from './settings';

/** Under a lock, so that two processes do not lose each other's changes. */
export function changeSettings(home: string, change: (settings: NetworkSettings) => void): Promise<NetworkSettings> {
  return withLock(path.join(home, 'locks', 'networks'), unwatchedTask().signal, async () => {
    const settings = readSettings(home);
    change(settings);
    await writeUserFile(path.join(home, NETWORKS_FILE), `${JSON.stringify(settings, null, 2)}\n`);
    return settings;
  });
}
