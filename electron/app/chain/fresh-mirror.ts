import { hasCode, TrustdeskError } from '@shared/errors/index';
import { unwatchedTask, type Task } from '@shared/progress';
import type { Context } from '../context';
import { ebsiReader } from '../networks/clients';
import { mirrorOf } from '../registry/mirror-database';
import { refreshOrganisation } from '../registry/sync/refresh';
import { syncMirror } from '../registry/sync/sync-mirror';
import type { Holding } from './holdings';

/** A larger registry takes too long to read while someone waits to revoke. */
const MAX_ISSUERS_SYNCED_UNASKED = 500;

export interface MirrorAge {
  /** Whether it now holds all that the question needs. */
  fresh: boolean;
  /** Set if its last sync has to answer for everything below the targets. */
  syncedAt?: string;
}

async function syncIfSmall(context: Context, task: Task): Promise<boolean> {
  const { total = Infinity } = await ebsiReader(context).issuersPage(1, { signal: task.signal });
  if (total > MAX_ISSUERS_SYNCED_UNASKED) return false;
  try {
    await syncMirror(context, {}, task);
    return true;
  } catch (error) {
    // Some other issuer's record must not hold up a revocation.
    if (hasCode(error, 'SYNC_INCOMPLETE')) return false;
    throw error;
  }
}

/** The registry cannot be asked who stands below an accreditation: only a synced mirror knows. */
export async function freshenMirror(
  context: Context,
  targets: readonly Holding[],
  task: Task,
  offline: boolean,
): Promise<MirrorAge> {
  const areIssuers = targets.every(({ role }) => role === 'ti');
  const fresh = !offline && !areIssuers && (await syncIfSmall(context, task));
  if (!offline && !fresh) {
    for (const did of new Set(targets.map((target) => target.did))) await refreshOrganisation(context, did);
    if (areIssuers) return { fresh: true };
  }
  const synced = mirrorOf(context).syncs.lastFinished()?.startedAt;
  return { fresh, syncedAt: synced === undefined ? undefined : new Date(synced).toISOString() };
}

/** Without a network, the names that the mirror has must do. */
export async function syncForNames(context: Context): Promise<void> {
  try {
    await syncIfSmall(context, unwatchedTask());
  } catch (error) {
    if (!(error instanceof TrustdeskError) || error.kind !== 'unavailable') throw error;
  }
}
