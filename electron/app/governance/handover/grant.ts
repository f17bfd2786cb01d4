import { MAX_CARD_BYTES, parseCard, successorWarning } from '@app/signing/identities/cards';
import { freeName, saveIdentity } from '@app/signing/identities/create-identity';
import { newKeys } from '@app/signing/identities/new-keys';
import { resolveParty } from '@app/signing/identities/resolve-party';
import { isOnSandbox } from '@app/signing/identities/workspace-keyring';
import { propose } from '@app/signing/jobs/propose';
import { actionStep } from '@app/signing/proposal';
import { NO_TEAM, storedTeam, teamStore } from '@app/signing/teams/teams';
import type { Context, Task } from '@app/workspace/context';
import { readSourceText } from '@app/workspace/files/exchange';
import { fingerprintOf } from '@keys/fingerprint';
import type { PartyInput } from '@shared/api/identities';
import type { FileHandle } from '@shared/api/operation';
import type { KeyPurpose } from '@shared/dids';
import { TrustdeskError } from '@shared/errors/index';
import { activeKey, type Card, type Identity, type PublicKeyJwk } from '@shared/identity';
import type { Json, Review } from '@shared/review';
import { thumbprintOf } from '@trust/keys/jwk';
import type { Changing } from '../dids/change-keys';
import { combine, inWords, registerKeySteps, USUAL_PURPOSES, type Effects } from '../dids/key-steps';
import { changingOwn } from '../dids/replace-keys';
import { requireDocument } from '../documents/own-document';

export const ROLES = ['control', 'signing', 'encryption'] as const;

/** The successor's keys. They sign nothing until the handover file has brought the team's rule, if there is one. */
export async function requestHandover(context: Context, request: { name: string; did: PartyInput; pkcs11?: string }) {
  const { did } = await resolveParty(context, request.did);
  const name = freeName(context, request.name, did);
  await requireDocument(context, { did, name: did });
  const wanted = ROLES.map((role) => ({ role }));
  const keys = await newKeys(context, name, wanted, request.pkcs11);
  if (!storedTeam(context, did)) teamStore(context).saveTeam({ ...NO_TEAM, did, name, awaitsHandover: true });
  return saveIdentity(context, { name, did, origin: 'created' }, keys, await isOnSandbox(context));
}

/** The usual ones, and whatever else the key that is replaced may do. */
export function purposesFor({ actor, subject }: Changing, role: (typeof ROLES)[number]): KeyPurpose[] {
  const present = subject.listed.find(({ id }) => id === activeKey(actor, role)?.id);
  return [...new Set([...USUAL_PURPOSES[role], ...(present?.purposes ?? [])])];
}

/** For a key that is kept elsewhere. */
export function addOutsideKey(
  changing: Changing,
  what: string,
  publicJwk: PublicKeyJwk,
  purposes: readonly KeyPurpose[],
  kind?: 'granted',
): Effects {
  const steps = registerKeySteps(changing, { id: thumbprintOf(publicJwk), publicJwk }, purposes, kind);
  const change = { subject: `${what} ${fingerprintOf(publicJwk)}`, after: inWords(purposes) };
  return combine({ steps, changes: steps.length > 0 ? [change] : [] });
}

function assertSuccessorsCard({ did, name, keys: own }: Identity, card: Card): void {
  const refuse = (message: string): never => {
    const remedy = `The successor makes one with \`trustdesk handover request ${did}\`.`;
    throw new TrustdeskError('CARD_INVALID', message, { remedy });
  };
  if (card.did !== did) refuse(`That is not a card for the DID of ${name}.`);
  if (card.keys.some(({ publicJwk }) => own.some(({ thumbprint }) => thumbprint === thumbprintOf(publicJwk))))
    refuse("That card has this workspace's own keys, and not a successor's.");
  const kinds = card.keys.map(({ role, publicJwk }) => `${role} ${role === 'signing' || publicJwk.crv}`).sort();
  if (kinds.join() !== 'control secp256k1,encryption P-256,signing true')
    refuse('That card does not have one control, one signing and one encryption key.');
}

/** Ends nothing: until the successor has shown that the new keys work, the old ones are the only way in. */
export async function proposeGrant(
  context: Context,
  actor: Identity,
  request: { card: FileHandle; reason?: string },
  task: Task,
): Promise<Review> {
  const card = parseCard(await readSourceText(context, request.card, MAX_CARD_BYTES), request.card.name);
  assertSuccessorsCard(actor, card);
  const changing = await changingOwn(context, actor, task);
  const { did, name } = actor;
  const additions = card.keys
    .filter(({ role }) => role !== 'encryption')
    .map(({ role, publicJwk }) =>
      addOutsideKey(changing, `The successor's ${role} key`, publicJwk, purposesFor(changing, role), 'granted'),
    );
  const effects = combine(...additions, {
    steps: [actionStep('handover.pack', { card: card as Card & Json }, { signer: { did, name } })],
    warnings: [
      successorWarning(card, name),
      'What you issue or invite here from now on is not handed over.',
      ...(storedTeam(context, did)?.ruledSince
        ? [
            'The rule passes to the successor, who can propose the last step only as a member. Add them to the team first.',
          ]
        : []),
    ],
  });
  const summary = `The successor's keys join the DID of ${name}. The present keys work until the successor ends them.`;
  const result = { operation: 'handover-grant', as: did };
  const reason = request.reason || undefined;
  return propose(context, { title: `Hand over ${name}`, summary, ...effects, confirmText: name, reason, result });
}
