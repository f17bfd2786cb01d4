import { nameOf } from '@shared/chain-words';
import type { Context } from '../../context';
import type { Authority } from '../authority';
import type { Holding } from '../holdings';
import { isOpen } from '../invitations/progress';
import { invitationStore } from '../store';
import type { Invitee } from './invitee';
import type { Grant } from './resolve-grant';

/** Several rows of one chain file share one reading of an organisation, and must not share a reservation. */
const taken = new WeakSet<Holding>();

/** An empty attribute that this accreditor has reserved, as from another computer, and that no invitation here is for. */
export function takeReservation(
  context: Context,
  { actor }: Authority,
  invitee: Invitee,
  grant: Grant,
): Holding | undefined {
  const invitations = invitationStore(context).madeFor(invitee.did);
  const reservation = invitee.holdings.findLast(
    (holding) =>
      holding.state === 'invited' &&
      holding.tao === actor.did &&
      holding.role === grant.role &&
      (grant.role === 'root' || (holding.parentAttributeId ?? grant.under) === grant.under) &&
      !taken.has(holding) &&
      !invitations.some(
        (invitation) =>
          invitation.attributeId === holding.attributeId && (isOpen(invitation) || invitation.purpose !== 'accredit'),
      ),
  );
  if (reservation) taken.add(reservation);
  return reservation;
}

export const reservationWarning = (invitee: Invitee, { attributeId }: Holding): string =>
  `The ledger has a reservation for ${nameOf(invitee)} already (${attributeId.slice(0, 8)}), so this uses it and reserves no second. If a colleague has sent an invitation for it, only one of the two can be accepted: merge their records first to see it.`;
