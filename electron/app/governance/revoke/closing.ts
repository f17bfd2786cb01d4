import { endDealingsSteps } from '@app/gateway/issuance/dealings';
import { actionStep } from '@app/signing/proposal';
import type { Context } from '@app/workspace/context';
import type { Step } from '@app/workspace/steps';
import { invitationStore } from '@app/workspace/stores/invitations';
import { isWaiting } from '@shared/campaigns';

export const closeInvitationsStep = (ids: string[]): Step => actionStep('chain.closeInvitations', { ids });

/** What follows a revocation. An invitation with an attribute ends with that attribute, and needs no step. */
export async function closingSteps(context: Context, revoked: readonly { did: string }[]): Promise<Step[]> {
  const dids = [...new Set(revoked.map(({ did }) => did))];
  const onboardings = dids
    .flatMap((did) => invitationStore(context).madeFor(did))
    .filter((invitation) => isWaiting(invitation) && invitation.role === 'onboard')
    .map(({ id }) => id);
  return [
    ...(onboardings.length > 0 ? [closeInvitationsStep(onboardings)] : []),
    ...(dids.length > 0 ? await endDealingsSteps(context, dids) : []),
  ];
}
