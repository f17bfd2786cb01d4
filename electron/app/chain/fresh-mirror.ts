import type { Task } from '@shared/progress';
import type { Context } from '../context';
import { ebsiReader } from '../networks/clients';
import { mirrorOf } from '../registry/mirror-database';
import { syncMirror } from '../registry/sync/sync-mirror';

/** A larger registry takes too long to read while someone waits to revoke. */
const MAX_ISSUERS_SYNCED_UNASKED = 500;

/** The registry cannot be asked who stands below an accreditation: only a synced mirror knows. Gives when it was synced. */
export async function freshenMirror(
  context: Context,
  task: Task,
  offline = false,
): Promise<{ syncedAt?: string; fresh: boolean }> {
  const { total = Infinity } = offline ? {} : await ebsiReader(context).issuersPage(1, { signal: task.signal });
  const fresh = total <= MAX_ISSUERS_SYNCED_UNASKED;
  if (fresh) await syncMirror(context, {}, task);
  const finished = mirrorOf(context).syncs.lastFinished()?.startedAt;
  return { syncedAt: finished === undefined ? undefined : new Date(finished).toISOString(), fresh };
}
