import type { Context, Surroundings } from '@app/workspace/context';
import type { Task } from '@shared/progress';
import { testConnection } from '../networks/test-connection';
import { failure, type HealthCheck } from './checked';
import { checkClockAgainstData } from './clock';
import { checkKeychain, checkKeys } from './keys';
import { checkDatabases, checkFolder } from './storage';
import { checkTokens } from './tokens';
import { checkVersions } from './versions';

async function checkNetwork(context: Context, task: Task): Promise<HealthCheck[]> {
  const { checks } = await testConnection(context, task);
  return checks.map(({ subject, status, message, remedy }) => ({
    area: subject === 'Clock' ? 'clock' : 'network',
    subject,
    status,
    message,
    remedy,
  }));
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
    checks.push(workspace, mirror, await checkKeys(context));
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
