import { ebsiReader } from '@app/mirror/clients';
import { documentKeys, type DocumentKey } from '@app/signing/identities/document-keys';
import type { Context, Task } from '@app/workspace/context';
import { invitationStore } from '@app/workspace/stores/invitations';
import type { Invitation } from '@shared/chain';
import { TrustdeskError } from '@shared/errors/index';
import type { Card } from '@shared/identity';
import { plural } from '@shared/text';
import { thumbprintOf } from '@trust/keys/jwk';
import { otherControllers } from '../documents/registered-keys';
import { describeInvitation, refreshInvitations } from './progress';
import { requireInvitation } from './write-invitation';

const digitsOf = (fingerprint = ''): string => fingerprint.replace(/[\s,:.\-\p{Cf}]/gu, '').toUpperCase();

function readFingerprints(written: string): string[] {
  const digits = digitsOf(written);
  if (/^([0-9A-F]{40})+$/.test(digits)) return digits.match(/.{40}/g) ?? [];
  throw new TrustdeskError('INVALID_INPUT', 'A fingerprint is ten groups of four hexadecimal digits.');
}

const controls = ({ purposes }: DocumentKey): boolean => purposes.includes('capabilityInvocation');

/** Anyone can list somebody else's public key beside their own, so one fingerprint vouches for no other key. */
function unconfirmedKeys(keys: readonly DocumentKey[], given: readonly string[], card?: Card): DocumentKey[] {
  const onCard = new Set(card?.keys.map(({ publicJwk }) => thumbprintOf(publicJwk)));
  const left = keys.filter((key) => !onCard.has(key.thumbprint ?? '') && !given.includes(digitsOf(key.fingerprint)));
  // Accepting registers one signing key, and refuses a DID that has a stranger's. So without a card, that one may stay.
  const isAsAccepted = !card && keys.length === 2 && !left.some(controls);
  return isAsAccepted ? [] : left;
}

/** The registered fingerprints are never shown first: they have to come from the organisation, by another channel. */
export async function confirmKey(context: Context, id: string, fingerprints: string, task: Task): Promise<Invitation> {
  const given = readFingerprints(fingerprints);
  const invitation = requireInvitation(context, id);
  const { invitee } = invitation;
  const document = await ebsiReader(context).didDocument(invitee, { signal: task.signal });
  if (!document) {
    throw new TrustdeskError('DID_UNREGISTERED', `${invitee} is not registered yet, so it has no key to confirm.`, {
      remedy: 'Wait until the invitation is accepted.',
    });
  }

  const keys = documentKeys(document);
  if (!given.every((digits) => keys.some((key) => digitsOf(key.fingerprint) === digits)))
    throw new TrustdeskError('FINGERPRINT_MISMATCH', `That is not the fingerprint of a key of ${invitee}.`);
  if (otherControllers(document).length > 0) {
    throw new TrustdeskError(
      'FINGERPRINT_MISMATCH',
      `That key is registered, but another DID controls ${invitee} too.`,
      { remedy: 'Ask the organisation to remove the other controllers. If it did not add them, revoke it.' },
    );
  }
  const left = unconfirmedKeys(keys, given, invitation.card);
  if (left.length > 0) {
    const what = plural(left.length, left.some(controls) ? 'key' : 'signing key');
    const where = invitation.card ? 'neither on its card nor among these fingerprints' : 'not among these fingerprints';
    throw new TrustdeskError('FINGERPRINT_MISMATCH', `${invitee} also has ${what}, ${where}.`, {
      remedy:
        'Have the organisation read out the fingerprint of each key that it holds (`trustdesk identity show`), and give them together. If a key is not its own, revoke it.',
    });
  }
  const [{ stage } = invitation] = await refreshInvitations(context, [invitation], task);
  invitationStore(context).advance([{ id: invitation.id, stage, keyCheck: 'confirmed' }]);
  return describeInvitation(context, requireInvitation(context, invitation.id));
}
