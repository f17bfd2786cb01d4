import { plainName, rememberName } from '@app/mirror/names/named';
import { cardOf, openSealed, sealToCard } from '@app/signing/identities/cards';
import { jwsSigner } from '@app/signing/identities/signers';
import type { Context } from '@app/workspace/context';
import { networkLabel } from '@app/workspace/networks/network-label';
import type { ActionRun } from '@app/workspace/steps';
import { findIdentity, knownIdentity } from '@app/workspace/stores/identities';
import { invitationStore } from '@app/workspace/stores/invitations';
import { referencesOf } from '@ebsi/references';
import type { InvitationPurpose } from '@shared/chain';
import { theOnly, TrustdeskError } from '@shared/errors/index';
import type { Card } from '@shared/identity';
import type { Particulars } from '@shared/names';
import type { StoredInvitation } from '@store/invitation-store';
import { createAccreditation, createOnboarding, createSupportOfficeAttestation } from '@trust/create/accreditation';
import { splitDidUrl } from '@trust/did/parse';
import type { JwsSigner } from '@trust/signer';
import { ISSUER_TYPE_OF } from '../accreditations/registry-calls';
import { changeEntry } from '../directory/entries';
import { suspensionEntry, type SuspensionList } from '../status/suspension-entry';
import { readSealedContent, writeEnvelope, writeSealedContent } from './envelope';
import type { Grant } from './grant';

/** All that a job needs to sign an invitation. It holds nothing secret. */
export interface InvitationOrder {
  id: string;
  inviter: string;
  invitee: string;
  name?: string;
  card?: Card;
  purpose: InvitationPurpose;
  grant: Grant;
  attributeId?: string;
  /** What the accreditation states in place of the attribute's id, if that differs. */
  salt?: string;
  suspension?: SuspensionList;
  /** Set if the DID is not registered yet. */
  registerBy?: string;
  acceptBy?: string;
  particulars?: Particulars;
  /** The name comes from elsewhere, and is not to become this workspace's own. */
  isNameBorrowed?: boolean;
}

/** The accreditation carries the invitation's id, so that the registry shows which invitation was accepted. */
export const credentialIdOf = (invitationId: string): string => `urn:uuid:${invitationId}`;

async function signCredentials(context: Context, signer: JwsSigner, order: InvitationOrder): Promise<string[]> {
  const { grant, attributeId, registerBy } = order;
  const frame = { references: referencesOf(context.network), issuedAt: context.now() };
  const parties = { subject: order.invitee, issuerAttributeId: grant.under };
  const credentials: string[] = [];
  if (registerBy) {
    const terms = { schemaId: grant.schemas.onboarding, expiresAt: new Date(registerBy) };
    credentials.push(await createOnboarding(signer, { ...frame, ...parties, ...terms }));
  }
  if (!attributeId || grant.role === 'onboard') return credentials;

  const filing = {
    ...frame,
    id: credentialIdOf(order.id),
    attributeId,
    reservedAttributeId: order.salt ?? attributeId,
    validFrom: grant.starts ? new Date(grant.starts) : undefined,
    expiresAt: new Date(grant.expires),
    particulars: order.particulars,
  };
  // A root that renews itself has no parent to cite, and signs what the Support Office signs for itself.
  if (grant.under === attributeId) return [await createSupportOfficeAttestation(signer, filing)];
  const accreditation = await createAccreditation(signer, {
    ...filing,
    ...parties,
    role: ISSUER_TYPE_OF[grant.role],
    grants: grant.scope.map(({ schema, ...entry }) => ({ ...entry, schemaId: schema })),
    schemaId: order.suspension?.schema ?? grant.schemas.accreditation,
    suspensionEntry: order.suspension && suspensionEntry(context, attributeId, order.suspension),
  });
  return [...credentials, accreditation];
}

/** Signs what an order says, and encrypts it to the invitee's card, or else to the inviter's own. */
export async function signEnclosure(context: Context, order: InvitationOrder, reason: string) {
  const inviter = knownIdentity(context, order.inviter);
  // The key of the order may have been rotated since.
  const keyId = inviter.keys.find(({ id, state }) => id === order.grant.keyId && state === 'active')?.id;
  const signer = await jwsSigner(context, inviter, { reason, algorithm: 'ES256', keyId });
  const content = writeSealedContent(await signCredentials(context, signer, order));
  return {
    enclosure: await sealToCard(order.card ?? cardOf(inviter), content),
    keyId: splitDidUrl(signer.kid).fragment,
  };
}

/** Gives the accreditation if the inviter is to file it itself. */
export async function writeInvitation(context: Context, order: InvitationOrder, run: ActionRun) {
  const { grant, salt: _, suspension: __, isNameBorrowed, ...terms } = order;
  const store = invitationStore(context);
  if (!store.find(order.id)) {
    const { enclosure, keyId } = await signEnclosure(context, order, run.why);
    const { role, scope, expires } = grant;
    const created = context.now().toISOString();
    store.add({ ...terms, role, scope, expires, created, stage: 'invited', keyId }, enclosure);
  }
  const { legalName, identifiers } = order.particulars ?? {};
  if (legalName || identifiers) changeEntry(context, { did: order.invitee, name: legalName, identifiers });
  if (!isNameBorrowed && order.name !== plainName(order.card?.name))
    rememberName(context, { did: order.invitee, name: order.name });
  return order.invitee === order.inviter ? (await openEnclosure(context, order)).at(-1) : undefined;
}

export function requireInvitation(context: Context, id: string): StoredInvitation {
  return theOnly(invitationStore(context).startingWith(id.toLowerCase()), 'INVITATION_UNKNOWN', 'invitation', id);
}

async function openEnclosure(context: Context, { id, inviter }: { id: string; inviter: string }): Promise<string[]> {
  const enclosure = invitationStore(context).enclosureOf(id) ?? '';
  return readSealedContent(await openSealed(context, knownIdentity(context, inviter), enclosure));
}

export const isSecret = ({ card, registerBy }: StoredInvitation): boolean => !card && registerBy !== undefined;

/** EBSI admits nobody on a credential whose key has ended. A rotation signs again, but a key may end without one. */
export function hasLostItsKey(context: Context, { inviter, keyId }: StoredInvitation): boolean {
  return findIdentity(context, inviter)?.keys.some(({ id, state }) => id === keyId && state === 'retired') ?? false;
}

/** The file that goes to the invitee. */
async function invitationText(context: Context, invitation: StoredInvitation): Promise<string> {
  const address = { network: networkLabel(context.network), from: invitation.inviter, to: invitation.invitee };
  if (invitation.card)
    return writeEnvelope(address, { sealed: invitationStore(context).enclosureOf(invitation.id) ?? '' });
  const credentials = await openEnclosure(context, invitation);
  return writeEnvelope(address, { credentials, secret: isSecret(invitation) });
}

export function invitationFileName({ id, name, invitee }: StoredInvitation): string {
  const words = (name ?? '')
    .normalize('NFKD')
    .replace(/\p{M}/gu, '')
    .match(/[a-z0-9]+/gi);
  const label = words?.join('-').toLowerCase().slice(0, 40) ?? invitee.slice('did:ebsi:'.length);
  return `invitation-${label}-${id.slice(0, 8)}.json`;
}

export async function exportInvitation(context: Context, id: string): Promise<{ name: string; text: string }> {
  const invitation = requireInvitation(context, id);
  if (invitation.stage === 'withdrawn') {
    throw new TrustdeskError('INVITATION_CLOSED', 'That invitation was withdrawn.', { remedy: 'Make a new one.' });
  }
  if (invitation.stage !== 'accepted' && hasLostItsKey(context, invitation)) {
    throw new TrustdeskError('INVITATION_CLOSED', 'The key that signed that invitation has ended.', {
      remedy: 'Withdraw it, and make a new one.',
    });
  }
  return { name: invitationFileName(invitation), text: await invitationText(context, invitation) };
}
