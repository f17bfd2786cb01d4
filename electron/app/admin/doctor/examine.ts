import { statSync } from 'node:fs';
import path from 'node:path';
import { mirrorPath } from '@app/mirror/mirror-database';
import type { Context, Surroundings, Task } from '@app/workspace/context';
import { WORKSPACE_FILE } from '@app/workspace/workspace-database';
import { testConnection } from '../networks/test-connection';
import { checked, failure, pass, type HealthCheck } from './checked';
import { checkKeychain, checkKeys, checkTokens } from './keys';
import { checkDatabases, checkFolder } from './storage';
import { checkVersions } from './versions';

const TOLERANCE_MS = 5 * 60 * 1000;

/** Without a server to compare with, a clock shows itself wrong only by being earlier than what was written. */
function checkClockAgainstData(context: Context): Promise<HealthCheck> {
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

async function checkNetwork(context: Context, task: Task): Promise<HealthCheck[]> {
  const { checks } = await testConnection(context, task);
  return checks.map(({ area, milliseconds: _, ...check }) => ({ area: area ?? 'network', ...check }));
}

/** The context is opened last, because a fault in opening it is one of the things to report. */
export async function examine(
  surroundings: Surroundings,
  openContext: () => Promise<Context>,
  { offline }: { offline: boolean },
  task: Task,
): Promise<HealthCheck[]> {
  const checks = [...(await checkVersions()), await checkFolder(surroundings.home), await checkKeychain(surroundings)];
  try {
    const context = await openContext();
    const ownClock = await checkClockAgainstData(context);
    const [workspace, mirror] = await checkDatabases(context);
    checks.push(workspace, mirror, await checked('keychain', 'Keys', () => checkKeys(context)));
    // Only the workspace knows which keys are on tokens.
    if (workspace.status !== 'fail') checks.push(...(await checkTokens(context)));
    const network = offline ? [] : await checkNetwork(context, task);
    // That the sandbox agrees says nothing: it reads the same clock.
    const isOwn = context.network.kind === 'sandbox';
    const compared = network.find(({ area, status }) => area === 'clock' && !(isOwn && status === 'pass'));
    checks.push(...network.filter(({ area }) => area !== 'clock'), compared || ownClock);
  } catch (thrown) {
    task.signal.throwIfAborted();
    checks.push({ area: 'network', subject: 'Network', ...failure(thrown) });
  }
  return checks;
}
