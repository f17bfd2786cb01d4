import type { Context } from '@app/workspace/context';
import { hasCode } from '@shared/errors/index';
import type { NetworkProfile } from '@shared/network';
import type { Timestamp } from '@shared/timestamps';
import { explainMirrorError } from '../mirror-database';
import { inOwnMirror } from '../trust-network';
import { heldTimestamp } from './copy-timestamp';

/** What this workspace's own mirror of a network knows of a snapshot's hash. It opens no socket. */
export async function mirroredAnchor(
  context: Context,
  profile: NetworkProfile,
  hash: string,
): Promise<Timestamp | undefined> {
  try {
    return await inOwnMirror(context, profile, (own) => heldTimestamp(own, hash));
  } catch (error) {
    // A snapshot is what one turns to when the mirror is of no use.
    if (hasCode(explainMirrorError(error), 'MIRROR_CORRUPT', 'DATABASE_READ_ONLY')) return undefined;
    throw error;
  }
}
