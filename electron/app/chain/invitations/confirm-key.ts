import type { Invitation } from '@shared/chain';
import { TrustdeskError } from '@shared/errors/index';
import type { Task } from '@shared/progress';
import type { Context } from '../../context';
import { documentKeys } from '../../dids/document-keys';
import { ebsiReader } from '../../networks/clients';
import { otherControllers } from '../registered-keys';
import { invitationStore } from '../store';
import { describeInvitation, refreshInvitations } from './progress';
import { requireInvitation } from './write-invitation';

const digitsOf = (fingerprint = ''): string => fingerprint.replace(/[\s:.\-\p{Cf}]/gu, '').toUpperCase();

/** The registered fingerprint is never shown first: it has to come from the organisation, by another channel. */
export async function confirmKey(context: Context, id: string, fingerprint: string, task: Task): Promise<Invitation> {
  const given = digitsOf(fingerprint);
  if (!/^[0-9A-F]{40}$/.test(given)) {
    throw new TrustdeskError('INVALID_INPUT', 'A fingerprint is ten groups of four hexadecimal digits.');
  }
  const invitation = requireInvitation(context, id);
  const { invitee } = invitation;
  const document = await ebsiReader(context).didDocument(invitee, { signal: task.signal });
  if (!document) {
    throw new TrustdeskError('DID_UNREGISTERED', `${invitee} is not registered yet, so it has no key to confirm.`, {
      remedy: 'Wait until the invitation is accepted.',
    });
  }

  const controlling = documentKeys(document).filter(({ purposes }) => purposes.includes('capabilityInvocation'));
  if (!controlling.some((key) => digitsOf(key.fingerprint) === given)) {
    throw new TrustdeskError(
      'FINGERPRINT_MISMATCH',
      `That is not the fingerprint of the key that controls ${invitee}.`,
    );
  }
  // Anyone can list somebody else's public key beside their own.
  if (controlling.length > 1 || otherControllers(document).length > 0) {
    throw new TrustdeskError(
      'FINGERPRINT_MISMATCH',
      `That key is registered, but it does not control ${invitee} alone.`,
      {
        remedy: 'Ask the organisation to remove the other keys and controllers. If it did not add them, revoke it.',
      },
    );
  }
  const [{ stage } = invitation] = await refreshInvitations(context, [invitation], task);
  invitationStore(context).advance([{ id: invitation.id, stage, keyCheck: 'confirmed' }]);
  return describeInvitation(context, requireInvitation(context, invitation.id));
}
