import type { Proposal } from '@app/signing/proposal';
import type { Context, Task } from '@app/workspace/context';
import { knownIdentity } from '@app/workspace/stores/identities';
import { dayOf, describeTerms, nameAndDid, nameOf } from '@shared/chain-words';
import { TrustdeskError } from '@shared/errors/index';
import { readIssuerAttributes } from '../accreditations/issuer-attributes';
import { openWriteAccess, revokeSteps } from '../accreditations/write-access';
import { describeInvitation, refreshInvitations } from '../invitations/progress';
import { requireInvitation } from '../invitations/write-invitation';
import { closeInvitationsStep } from './closing';

export async function withdrawProposal(context: Context, id: string, task: Task): Promise<Proposal> {
  const stored = requireInvitation(context, id);
  const [current = stored] = await refreshInvitations(context, [stored], task);
  const invitation = describeInvitation(context, current);
  const { stage, purpose, attributeId, registerBy } = invitation;
  const name = nameOf(invitation);
  if (stage === 'accepted') throw new TrustdeskError('INVITATION_CLOSED', `${name} has accepted this invitation.`);
  if (stage === 'withdrawn') {
    throw new TrustdeskError('INVITATION_CLOSED', 'It is withdrawn already.', { remedy: 'Nothing is left to do.' });
  }
  if (purpose === 'renew') {
    throw new TrustdeskError('INVITATION_CLOSED', `${name} can file a renewal for as long as its attribute is live.`, {
      remedy: 'To bring the expiry forward, narrow it with `trustdesk narrow`. To end the accreditation, revoke it.',
    });
  }

  const attributes = attributeId ? await readIssuerAttributes(context, invitation.did, task) : [];
  const reserved = attributes.filter((held) => held.attributeId === attributeId);
  if (attributeId && reserved.length === 0) {
    throw new TrustdeskError(
      'CHAIN_UNAVAILABLE',
      `The registry does not show the attribute of ${name} yet, so it cannot be revoked.`,
      { remedy: 'Try again in a minute. Until then the invitation can be accepted.' },
    );
  }
  const access = await openWriteAccess(context, knownIdentity(context, stored.inviter), task);
  const canStillRegister = stage === 'invited' && registerBy;
  return {
    title: `Withdraw the invitation of ${name}`,
    summary: attributeId
      ? `${nameAndDid(invitation)} will no longer be able to accept this invitation.`
      : `The invitation of ${nameAndDid(invitation)} will no longer be followed here.`,
    changes: [{ subject: name, before: `Invited: ${describeTerms(invitation)}`, after: 'Withdrawn' }],
    warnings: canStillRegister
      ? [
          `Its holder can still register the DID until ${dayOf(registerBy)}. A registered DID is accredited for nothing.`,
        ]
      : [],
    steps: [...revokeSteps(context, access, reserved), closeInvitationsStep([stored.id])],
    result: { withdrawn: reserved.map((held) => held.attributeId) },
  };
}
