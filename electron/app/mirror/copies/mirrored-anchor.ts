import { existsSync } from 'node:fs';
import type { Context } from '@app/workspace/context';
import { hasCode } from '@shared/errors/index';
import type { NetworkProfile } from '@shared/network';
import type { Timestamp } from '@shared/timestamps';
import { explainMirrorError, mirrorPath } from '../mirror-database';
import { heldTimestamp } from './copy-timestamp';

/** What this workspace's own mirror of a network knows of a snapshot's hash. It opens no socket. */
export async function mirroredAnchor(
  context: Context,
  profile: NetworkProfile,
  hash: string,
): Promise<Timestamp | undefined> {
  const other = context.ports.openNetwork(profile);
  try {
    return existsSync(mirrorPath(other)) ? heldTimestamp(other, hash) : undefined;
  } catch (error) {
    // A snapshot is what one turns to when the mirror is of no use.
    if (hasCode(explainMirrorError(error), 'MIRROR_CORRUPT', 'DATABASE_READ_ONLY')) return undefined;
    throw error;
  } finally {
    await other.close();
  }
}
