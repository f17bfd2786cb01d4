import type { Context } from '@app/workspace/context';
import { invitationStore } from '@app/workspace/stores/invitations';
import { isWaiting } from '@shared/campaigns';
import { nameOf } from '@shared/chain-words';
import type { Authority } from '../accreditations/authority';
import type { IssuerAttribute } from '../accreditations/issuer-attributes';
import type { Grant } from '../invitations/grant';
import type { Invitee } from './invitee';

/** Several rows of one chain file share one reading of an organisation, and must not share a reservation. */
const taken = new WeakSet<IssuerAttribute>();

/** An empty attribute that this accreditor has reserved, as from another computer, and that no invitation here is for. */
export function takeReservation(
  context: Context,
  { actor }: Authority,
  invitee: Invitee,
  grant: Grant,
): IssuerAttribute | undefined {
  const invitations = invitationStore(context).madeFor(invitee.did);
  const reservation = invitee.attributes.findLast(
    (held) =>
      held.filing === 'invited' &&
      held.tao === actor.did &&
      held.role === grant.role &&
      (grant.role === 'root' || (held.parentAttributeId ?? grant.under) === grant.under) &&
      !taken.has(held) &&
      !invitations.some(
        (invitation) =>
          invitation.attributeId === held.attributeId && (isWaiting(invitation) || invitation.purpose !== 'accredit'),
      ),
  );
  if (reservation) taken.add(reservation);
  return reservation;
}

export const reservationWarning = (invitee: Invitee, { attributeId }: IssuerAttribute): string =>
  `The ledger has a reservation for ${nameOf(invitee)} already (${attributeId.slice(0, 8)}), so this uses it and reserves no second. If a colleague has sent an invitation for it, only one of the two can be accepted: merge their records first to see it.`;
