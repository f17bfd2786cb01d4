import { mirrorOf } from '@app/mirror/mirror-database';
import { syncIfSmall } from '@app/mirror/sync/first-sync';
import { refreshOrganisation } from '@app/mirror/sync/refresh';
import type { Context, Task } from '@app/workspace/context';
import type { IssuerAttribute } from './issuer-attributes';

export interface MirrorAge {
  /** Whether it now holds all that the question needs. */
  fresh: boolean;
  /** Set if its last sync has to answer for everything below the targets. */
  syncedAt?: string;
}

/** The registry cannot be asked who stands below an accreditation: only a synced mirror knows. */
export async function freshenMirror(
  context: Context,
  targets: readonly IssuerAttribute[],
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
