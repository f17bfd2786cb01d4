import { ebsiReader } from '@app/mirror/clients';
import { mirrorOf } from '@app/mirror/mirror-database';
import { named } from '@app/mirror/names/named';
import { presentTree } from '@app/mirror/names/naming';
import { followHead, followsLedger } from '@app/mirror/sync/follow-head';
import { refreshOrganisation } from '@app/mirror/sync/refresh';
import { isSyncRunning } from '@app/mirror/sync/sync-lock';
import type { Context, Task } from '@app/workspace/context';
import { mapFew } from '@app/workspace/map-few';
import { findIdentity } from '@app/workspace/stores/identities';
import { invitationStore } from '@app/workspace/stores/invitations';
import { yielding } from '@app/workspace/yielding';
import type { EbsiReader } from '@ebsi/reader';
import { isWaiting } from '@shared/campaigns';
import type { Invitation, InvitationStage } from '@shared/chain';
import { dayOf, nameOf } from '@shared/chain-words';
import { orFault, TrustdeskError } from '@shared/errors/index';
import type { InvitationProgress, StoredInvitation } from '@store/invitation-store';
import { recordKey } from '@store/mirror/records';
import { readFiledBody } from '@trust/chain/filed-body';
import { endOf, readTerms } from '../accreditations/read-terms';
import { keysKnown } from '../documents/registered-keys';
import { credentialIdOf, hasLostItsKey, isSecret } from './write-invitation';

type Registries = Pick<EbsiReader, 'attribute' | 'history' | 'didDocument'>;

async function outcomeOf(context: Context, reader: Registries, invitation: StoredInvitation, { signal }: Task) {
  const { id, invitee, attributeId = '', purpose, expires } = invitation;
  const isOurs = ({ body }: { body: string }): boolean => readFiledBody(body)?.id === credentialIdOf(id);
  const latest = await reader.attribute(invitee, attributeId, { signal });
  if (!latest) return undefined;
  if (latest.issuerType === 'Revoked') {
    return (await reader.history(invitee, attributeId, latest, { signal })).some(isOurs) ? 'accepted' : 'withdrawn';
  }
  if (latest.body === '') return undefined;
  // The body that a renewal replaces is there all along.
  const terms = readTerms(latest.body);
  const made = invitationStore(context).madeFor(invitee);
  const position = made.findIndex((one) => one.id === id);
  const later = made.slice(0, position);
  const isOvertaken = later.some((one) => credentialIdOf(one.id) === terms?.id && endOf(one.expires) >= endOf(expires));
  return purpose !== 'renew' || isOurs(latest) || isOvertaken || (terms && endOf(terms.expires) > endOf(expires))
    ? 'accepted'
    : undefined;
}

async function readProgress(
  context: Context,
  reader: Registries,
  invitation: StoredInvitation,
  task: Task,
): Promise<InvitationProgress> {
  const { invitee, card, registerBy, expires, role } = invitation;
  const now = context.now();
  // Read second, so that a DID that is registered meanwhile is not seen as accepted and unregistered.
  const outcome = role === 'onboard' ? undefined : await outcomeOf(context, reader, invitation, task);
  const document = registerBy ? await reader.didDocument(invitee, { signal: task.signal }) : undefined;

  let stage: InvitationStage = document ? 'registered' : 'invited';
  if (outcome) stage = outcome;
  else if (role === 'onboard' && document) stage = 'accepted';
  else if (endOf(document ? expires : (registerBy ?? expires)) < now.getTime()) stage = 'lapsed';

  let keyCheck: Invitation['keyCheck'];
  if (document && !card) keyCheck = 'unconfirmed';
  if (document && card) keyCheck = keysKnown(document, card.keys) === 'all' ? 'confirmed' : 'mismatch';
  return { stage, keyCheck, checked: now.toISOString() };
}

/** Beyond so many, the ledger's logs say for less which of them are worth a question. */
const ASKED_ONE_BY_ONE = 20;

/** Leaves out those to which nothing has happened, by a mirror that has just caught up with the ledger. */
async function mayHaveMoved(context: Context, open: StoredInvitation[], task: Task): Promise<StoredInvitation[]> {
  if (open.length <= ASKED_ONE_BY_ONE || !followsLedger(mirrorOf(context)) || isSyncRunning(context)) return open;
  if ((await orFault(followHead(context, task))) instanceof TrustdeskError) return open;
  const { records, ledger } = mirrorOf(context);
  const unread = [
    ...ledger.due(context.now().getTime()).map(({ name }) => name),
    ...records.keys('gap').map(({ did }) => did),
  ];
  const doubted = new Set(unread);
  const mirrored: Registries = {
    attribute: async (did, id) =>
      records.get(recordKey('attribute', did, records.attributeIdOf(did, id) ?? id))?.value ?? undefined,
    history: async () => [],
    didDocument: async (did) => records.get(recordKey('did', did))?.value ?? undefined,
  };
  const moved = [];
  for await (const one of yielding(open, task.signal)) {
    const { stage, keyCheck = one.keyCheck } = await readProgress(context, mirrored, one, task);
    if (doubted.has(one.invitee) || stage !== one.stage || keyCheck !== one.keyCheck) moved.push(one);
  }
  return moved;
}

/** Asks the registries how far the open ones have come, and remembers it. */
export async function refreshInvitations(
  context: Context,
  invitations: readonly StoredInvitation[],
  task: Task,
): Promise<StoredInvitation[]> {
  const store = invitationStore(context);
  const reader = ebsiReader(context);
  const read = async (one: StoredInvitation) => ({ id: one.id, ...(await readProgress(context, reader, one, task)) });
  store.advance(await mapFew(await mayHaveMoved(context, invitations.filter(isWaiting), task), read));
  return invitations.map((invitation) => (isWaiting(invitation) && store.find(invitation.id)) || invitation);
}

function turnOf(invitation: StoredInvitation, name: string, isLocal: boolean): Pick<Invitation, 'turn' | 'next'> {
  const { stage, keyCheck, registerBy, acceptBy } = invitation;
  const deadline = registerBy ?? acceptBy;
  if (stage === 'withdrawn') return { turn: 'nobody', next: 'It was withdrawn.' };
  if (stage === 'lapsed') return { turn: 'nobody', next: 'It ran out before it was accepted.' };
  if (keyCheck === 'mismatch') {
    return { turn: 'ours', next: `The DID has keys that are not on the card. Confirm them with ${name}, or revoke.` };
  }
  if (stage === 'accepted') {
    return keyCheck === 'unconfirmed'
      ? { turn: 'ours', next: `Ask ${name} for its key's fingerprint, and confirm it.` }
      : { turn: 'nobody', next: 'Nothing is left to do.' };
  }
  if (isLocal) return { turn: 'ours', next: `Accept it as ${name}, whose keys are in this workspace.` };
  if (stage === 'registered') return { turn: 'theirs', next: `${name} has registered its DID, and has yet to accept.` };
  return { turn: 'theirs', next: `${name} has to accept it${deadline ? ` by ${dayOf(deadline)}` : ''}.` };
}

const KEY_ENDED = {
  stage: 'lapsed',
  turn: 'ours',
  next: 'The key that signed it has ended. Withdraw it, and make a new one.',
} as const;

export function describeInvitation(context: Context, invitation: StoredInvitation): Invitation {
  const { inviter, invitee, card, keyId: _, ...shown } = invitation;
  const identity = findIdentity(context, invitee)?.name;
  const who = { did: invitee, name: identity ?? invitation.name ?? named(context, invitee).name };
  return {
    ...shown,
    ...who,
    from: named(context, inviter),
    ...turnOf(invitation, nameOf(who), identity !== undefined),
    ...(isWaiting(invitation) && hasLostItsKey(context, invitation) && KEY_ENDED),
    secret: isSecret(invitation),
    encrypted: card !== undefined,
    identity,
  };
}

/** Asks how far the invitations have come, and has the mirror learn the same, so that no two screens disagree. */
export async function followInvitations(
  context: Context,
  invitations: readonly StoredInvitation[],
  task: Task,
): Promise<StoredInvitation[]> {
  const current = await refreshInvitations(context, invitations, task);
  const tree = presentTree(context);
  const hasMoved = ({ stage }: StoredInvitation, index: number): boolean => stage !== invitations[index]?.stage;
  const isBehind = (invitation: StoredInvitation, index: number): boolean => {
    if (invitation.stage !== 'accepted' && invitation.stage !== 'withdrawn') return false;
    const mirrored = tree.ofDid(invitation.invitee).find(({ attributeId }) => attributeId === invitation.attributeId);
    return mirrored !== undefined && (mirrored.filing === 'invited' || hasMoved(invitation, index));
  };
  const behind = new Set(current.filter(isBehind).map(({ invitee }) => invitee));
  await mapFew([...behind], (did) => refreshOrganisation(context, did));
  if (behind.size > 0 || current.some(hasMoved)) context.emit({ type: 'changed' });
  return current;
}
