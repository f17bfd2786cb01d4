import { capabilitiesOf } from '@shared/capabilities';
import type { Task } from '@shared/progress';
import type { StoredInvitation } from '@store/invitation-store';
import type { Context } from '../../context';
import type { Authority } from '../authority';
import type { Holding } from '../holdings';
import { isOpen, refreshInvitations } from '../invitations/progress';
import { hasLostItsKey } from '../invitations/write-invitation';
import { attributeIdsNamed } from '../read-terms';
import { invitationStore } from '../store';
import { isAsInvited } from './ended-keys';
import type { Invitee } from './invitee';
import type { Wish } from './read-wish';
import { covers } from './scope';

/** The invitations of this grantor that the organisation has yet to accept, newest first. */
export async function openInvitations(context: Context, { actor }: Authority, did: string, task: Task) {
  const made = invitationStore(context).madeFor(did);
  const ours = made.filter(
    (invitation) => invitation.inviter === actor.did && isOpen(invitation) && !hasLostItsKey(context, invitation),
  );
  return ours.length > 0 ? (await refreshInvitations(context, ours, task)).filter(isOpen) : [];
}

export function invitationsCovering(open: readonly StoredInvitation[], wish: Wish): StoredInvitation[] {
  return open.filter(({ role, scope, registerBy }) =>
    wish.role === 'onboard' ? registerBy !== undefined : role === wish.role && covers(scope, wish.scope),
  );
}

/** By what their bodies claim, which may be forged. Newest first. */
export function holdingsCovering({ holdings }: Invitee, wish: Wish): Holding[] {
  return holdings.filter(({ role, filed }) => role === wish.role && filed && covers(filed.scope, wish.scope)).reverse();
}

/**
 * An organisation writes its attribute's body itself. Before those terms are signed again, they must be shown to be
 * what its accreditor once signed for this very attribute.
 */
export async function isGenuine(context: Context, { actor, judge }: Authority, holding: Holding): Promise<boolean> {
  const { did, attributeId, filed } = holding;
  if (filed?.subject !== did) return false;
  if (filed.reservedAttributeId && !attributeIdsNamed(context, filed).includes(attributeId)) return false;
  // Such a root stands by the registry's word, and may sign its terms itself.
  const isAnyonesWord = holding.role === 'root' && capabilitiesOf(context.network).rootsSignThemselves;
  const isByAccreditor =
    isAnyonesWord || filed.issuer === actor.did || (filed.issuer === filed.tao && filed.issuer !== did);
  return isByAccreditor && (isAsInvited(context, holding, filed) || (await judge.isSigned(filed.token)));
}
