import { statSync } from 'node:fs';
import path from 'node:path';
import { mirrorPath } from '@app/mirror/mirror-database';
import type { Context } from '@app/workspace/context';
import { WORKSPACE_FILE } from '@app/workspace/workspace-database';
import { checked, pass, type HealthCheck } from './checked';

const TOLERANCE_MS = 5 * 60 * 1000;

/** Without a server to compare with, a clock shows itself wrong only by being earlier than what was written. */
export function checkClockAgainstData(context: Context): Promise<HealthCheck> {
  return checked('clock', 'Clock', () => {
    const files = [mirrorPath(context), path.join(context.dataFolder, WORKSPACE_FILE)];
    const writtenAt = Math.max(...files.map((file) => statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? 0));
    const now = context.now();
    if (writtenAt - now.getTime() < TOLERANCE_MS)
      return pass(`${now.toISOString()}, not compared with another machine.`);
    return {
      status: 'warning',
      message: `It says ${now.toISOString()}, but the data was written later, at ${new Date(writtenAt).toISOString()}.`,
      remedy: 'Set the clock: every verdict on dates depends on it.',
    };
  });
}
