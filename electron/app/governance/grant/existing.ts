import type { Context, Task } from '@app/workspace/context';
import { invitationStore } from '@app/workspace/stores/invitations';
import { isWaiting } from '@shared/campaigns';
import { capabilitiesOf } from '@shared/capabilities';
import type { StoredInvitation } from '@store/invitation-store';
import type { Authority } from '../accreditations/authority';
import type { GrantRequest } from '../accreditations/grant-request';
import type { IssuerAttribute } from '../accreditations/issuer-attributes';
import { attributeIdsNamed } from '../accreditations/read-terms';
import { covers } from '../accreditations/scope';
import { refreshInvitations } from '../invitations/progress';
import { hasLostItsKey } from '../invitations/write-invitation';
import { isAsInvited } from './ended-keys';
import type { Invitee } from './invitee';

/** The invitations of this grantor that the organisation has yet to accept, newest first. */
export async function openInvitations(context: Context, { actor }: Authority, did: string, task: Task) {
  const made = invitationStore(context).madeFor(did);
  const ours = made.filter(
    (invitation) => invitation.inviter === actor.did && isWaiting(invitation) && !hasLostItsKey(context, invitation),
  );
  return ours.length > 0 ? (await refreshInvitations(context, ours, task)).filter(isWaiting) : [];
}

export function invitationsCovering(open: readonly StoredInvitation[], wanted: GrantRequest): StoredInvitation[] {
  return open.filter(({ role, scope, registerBy }) =>
    wanted.role === 'onboard' ? registerBy !== undefined : role === wanted.role && covers(scope, wanted.scope),
  );
}

/** By what their bodies claim, which may be forged. Newest first. */
export function attributesCovering({ attributes }: Invitee, wanted: GrantRequest): IssuerAttribute[] {
  return attributes
    .filter(({ role, filed }) => role === wanted.role && filed && covers(filed.scope, wanted.scope))
    .reverse();
}

/**
 * An organisation writes its attribute's body itself. Before those terms are signed again, they must be shown to be
 * what its accreditor once signed for this very attribute.
 */
export async function isGenuine(
  context: Context,
  { actor, judge }: Authority,
  held: IssuerAttribute,
): Promise<boolean> {
  const { did, attributeId, filed } = held;
  if (filed?.subject !== did) return false;
  if (filed.reservedAttributeId && !attributeIdsNamed(context, filed).includes(attributeId)) return false;
  // Such a root stands by the registry's word, and may sign its terms itself.
  const isAnyonesWord = held.role === 'root' && capabilitiesOf(context.network).rootsSignThemselves;
  const isByAccreditor =
    isAnyonesWord || filed.issuer === actor.did || (filed.issuer === filed.tao && filed.issuer !== did);
  return isByAccreditor && (isAsInvited(context, held, filed) || (await judge.isSigned(filed.token)));
}
