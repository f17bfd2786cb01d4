import { lockNeedsVault, lockWhenIdle } from '@app/signing/identities/key-status';
import { workspaceKeyring } from '@app/signing/identities/workspace-keyring';
import { keepJobsMoving } from '@app/signing/jobs/resume';
import type { Context } from '@app/workspace/context';
import { workspaceDatabase } from '@app/workspace/workspace-database';
import { startWatching } from '../watch/start-watching';

const POLL_INTERVAL_MS = 1000;

/** SQLite's data version moves only when another connection commits, so our own writes are not reported twice. */
function reportOtherProcesses(context: Context): void {
  let seen: unknown;
  const timer = setInterval(() => {
    try {
      const version = workspaceDatabase(context).pragma('data_version', { simple: true });
      if (seen !== undefined && version !== seen) context.emit({ type: 'changed' });
      seen = version;
    } catch {
      // The screens meet the same fault when they read, and explain it there.
    }
  }, POLL_INTERVAL_MS).unref();
  context.onClose(() => clearInterval(timer));
}

/** What runs for as long as a console is open on this network. */
export function startBackgroundWork(context: Context): void {
  workspaceKeyring(context).guardKeychainWithVault(() => lockNeedsVault(context));
  void lockWhenIdle(context).catch(() => workspaceKeyring(context).lock());
  reportOtherProcesses(context);
  keepJobsMoving(context);
  startWatching(context);
}
