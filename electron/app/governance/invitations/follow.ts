import { presentTree } from '@app/mirror/names/naming';
import { refreshOrganisation } from '@app/mirror/sync/refresh';
import type { Context, Task } from '@app/workspace/context';
import { mapFew } from '@app/workspace/map-few';
import type { StoredInvitation } from '@store/invitation-store';
import { refreshInvitations } from './progress';

/** Asks how far the invitations have come, and has the mirror learn the same, so that no two screens disagree. */
export async function followInvitations(
  context: Context,
  invitations: readonly StoredInvitation[],
  task: Task,
): Promise<StoredInvitation[]> {
  const current = await refreshInvitations(context, invitations, task);
  const tree = presentTree(context);
  const hasMoved = ({ stage }: StoredInvitation, index: number): boolean => stage !== invitations[index]?.stage;
  const isBehind = (invitation: StoredInvitation, index: number): boolean => {
    if (invitation.stage !== 'accepted' && invitation.stage !== 'withdrawn') return false;
    const mirrored = tree.ofDid(invitation.invitee).find(({ attributeId }) => attributeId === invitation.attributeId);
    return mirrored !== undefined && (mirrored.filing === 'invited' || hasMoved(invitation, index));
  };
  const behind = new Set(current.filter(isBehind).map(({ invitee }) => invitee));
  await mapFew([...behind], (did) => refreshOrganisation(context, did));
  if (behind.size > 0 || current.some(hasMoved)) context.emit({ type: 'changed' });
  return current;
}
