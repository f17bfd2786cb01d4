import type { Context } from '../../context';
import { endDealingsSteps } from '../../issuance/office/end-dealings';
import type { Step } from '../../jobs/proposal';
import { isOpen } from '../invitations/progress';
import { invitationStore } from '../store';

export const closeInvitationsStep = (ids: string[]): Step => ({
  kind: 'action',
  title: `Mark the ${ids.length > 1 ? 'invitations' : 'invitation'} as withdrawn`,
  action: 'chain.closeInvitations',
  input: { ids },
});

/** What follows a revocation. An invitation with an attribute ends with that attribute, and needs no step. */
export async function closingSteps(context: Context, revoked: readonly { did: string }[]): Promise<Step[]> {
  const dids = [...new Set(revoked.map(({ did }) => did))];
  const onboardings = dids
    .flatMap((did) => invitationStore(context).madeFor(did))
    .filter((invitation) => isOpen(invitation) && invitation.role === 'onboard')
    .map(({ id }) => id);
  return [
    ...(onboardings.length > 0 ? [closeInvitationsStep(onboardings)] : []),
    ...(dids.length > 0 ? await endDealingsSteps(context, dids) : []),
  ];
}
