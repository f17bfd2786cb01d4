import { ebsiReader } from '@app/mirror/clients';
import { pendingKey, type KeyPlace } from '@app/signing/identities/new-keys';
import { actionStep, outputOf } from '@app/signing/proposal';
import type { Context, Task } from '@app/workspace/context';
import type { Step } from '@app/workspace/steps';
import type { DocumentKey, Period } from '@ebsi/intents';
import { policiesHeld } from '@ebsi/writing/policies';
import { capabilitiesOf } from '@shared/capabilities';
import { PURPOSE_WORDS, type KeyPurpose } from '@shared/dids';
import { TrustdeskError } from '@shared/errors/index';
import type { IdentityKey, KeyAlgorithm, KeyRole } from '@shared/identity';
import type { Actor, Change } from '@shared/review';
import { DID_CONTEXTS } from '@trust/did/document';
import { stringsOf } from '@trust/json';
import { addressOf } from '@trust/keys/address';
import { secondsOf } from '@trust/time';
import type { Loss } from '../documents/control';
import { didWriter, newKeyPeriod, type DidWrite, type Seconds } from '../documents/did-calls';
import { isRegisteredHere, keyDidOf, keyDidsOf } from '../documents/registered-keys';
import { may, namedKey, type NamedKey, type Subject } from '../documents/subject';
import { resignInvitationEffects } from '../invitations/sign-again';
import { signListsAgainStep } from '../status/list-steps';
import { statusListStore } from '../status/lists';
import { catchUpWithHost } from '../status/sign-list';

/** A part of a review. */
export interface Effects {
  steps: Step[];
  changes: Change[];
  warnings: string[];
}

export const USUAL_PURPOSES: Record<KeyRole, KeyPurpose[]> = {
  control: ['authentication', 'capabilityInvocation'],
  signing: ['authentication', 'assertionMethod'],
  encryption: [],
};

export const ALL_VOID = 'Nothing that these keys ever signed verifies after this. Issue again what is still needed.';

export const inWords = (purposes: readonly KeyPurpose[]): string =>
  purposes.map((purpose) => PURPOSE_WORDS[purpose]).join(', ');

export function combine(...parts: Partial<Effects>[]): Effects {
  return {
    steps: parts.flatMap(({ steps = [] }) => steps),
    changes: parts.flatMap(({ changes = [] }) => changes),
    warnings: [...new Set(parts.flatMap(({ warnings = [] }) => warnings))],
  };
}

/** The key is safe in the keyring before its public half is shown. It joins the identity only if the job runs. */
export async function makeKey(
  context: Context,
  { name, identity }: Subject,
  role: KeyRole,
  algorithm?: KeyAlgorithm,
  place: KeyPlace = {},
) {
  if (!identity) {
    throw new TrustdeskError('DID_CHANGE_REFUSED', `${name} is not an identity here, so no key can be made for it.`, {
      remedy: 'Ask its owner for a public key, and add that.',
    });
  }
  return pendingKey(context, identity, { role, algorithm }, place);
}

export function purposeStep(write: DidWrite, id: string, purpose: KeyPurpose, period: Period): Step {
  return write({ kind: 'allowKey', keyId: id, purpose, period });
}

type Writing = { context: Context; actor: Actor; subject: Subject };

/** Only a DID that we have registered ourselves becomes a controller: anyone could have taken its name first. */
export function keyDidSteps({ context, actor, subject }: Writing, key: DocumentKey, kind?: 'granted'): Step[] {
  const controller = keyDidOf(subject.did, key.id, kind);
  if (stringsOf(subject.document.controller).includes(controller)) return [];
  const registration = didWriter(
    actor,
    controller,
  )({
    kind: 'registerDid',
    document: JSON.stringify({ '@context': DID_CONTEXTS }),
    key: { id: key.id, publicJwk: key.publicJwk },
    period: newKeyPeriod(context),
  });
  const control = didWriter(
    actor,
    subject.did,
  )({
    kind: 'addController',
    controller,
  });
  return isRegisteredHere(context, controller) ? [control] : [registration, control];
}

/** Whatever the DID still lacks of a key. */
export function registerKeySteps(
  writing: Writing,
  { id, publicJwk }: DocumentKey,
  purposes: readonly KeyPurpose[],
  kind?: 'granted',
): Step[] {
  const { context, actor, subject } = writing;
  const write = didWriter(actor, subject.did);
  const listed = subject.listed.find((key) => key.id === id);
  const needsDid = purposes.includes('capabilityInvocation') && keyDidsOf(subject.document).length > 0;
  return [
    ...(listed ? [] : [write({ kind: 'addKey', key: { id, publicJwk } })]),
    ...purposes
      .filter((purpose) => !listed?.purposes.includes(purpose))
      .map((purpose) => purposeStep(write, id, purpose, newKeyPeriod(context))),
    ...(needsDid && publicJwk.crv === 'secp256k1' ? keyDidSteps(writing, { id, publicJwk }, kind) : []),
  ];
}

/** A new key of ours around the steps that register it: recorded before them, and used only after. */
export function ownKeyEffects(
  { did }: Subject,
  key: IdentityKey,
  purposes: readonly KeyPurpose[],
  registration: Step[],
): Effects {
  return {
    steps: [
      actionStep('dids.recordKey', { did, key: { ...key } }),
      ...registration,
      actionStep('dids.activateKey', { did, keyId: key.id }),
    ],
    changes: [
      {
        subject: `New ${key.role} key ${key.fingerprint}${key.token ? ', on a token' : ''}`,
        after: inWords(purposes) || 'opens invitations',
      },
    ],
    warnings: [
      key.token
        ? 'No backup can hold a key on a token. Keep a recovery key, in case the token is lost.'
        : 'No backup holds the new key. Make one when this is done.',
    ],
  };
}

/** Asked again just before the step that would do the harm: another job may have changed the DID since the review. */
export const guardStep = (loss: Loss): Step => actionStep('dids.guard', loss);

export function retireSteps({ did }: Subject, keys: readonly NamedKey[]): Step[] {
  return keys
    .filter(({ held }) => held && held.state !== 'retired')
    .map(({ id }) => actionStep('dids.retireKey', { did, keyId: id }));
}

/** A key that ends "now" ends when it is retired: until then, other commands go on signing with it. */
export function retireNow(
  context: Context,
  subject: Subject,
  key: NamedKey,
  from = 0,
): { steps: Step[]; end: Seconds } {
  const standIn = secondsOf(context.now()) - from;
  if (key.held?.state !== 'active') return { steps: retireSteps(subject, [key]), end: standIn };
  const id = `retired ${key.id}`;
  const step = actionStep('dids.retireKey', { did: subject.did, keyId: key.id, from });
  return { steps: [{ ...step, id }], end: { ...outputOf(id), standIn } };
}

export const issues = (key: NamedKey): boolean => key.held !== undefined && may('assertionMethod', key);

export function canIssueWithout(subject: Subject, keys: readonly NamedKey[]): boolean {
  const others = subject.listed.filter(({ id }) => !keys.some((key) => key.id === id));
  return others.map(({ id }) => namedKey(subject, id)).some((key) => issues(key) && key.held?.state === 'active');
}

export const signListsEffects = (subject: Subject, hasLists: boolean): Partial<Effects> => ({
  steps: [signListsAgainStep(subject)],
  warnings: hasLists ? ['Its status lists are signed again. Where they are static files, upload them again.'] : [],
});

/** A status list that an ended key signed would fail every credential in it, and an invitation could not be accepted. */
export function resignEffects(
  context: Context,
  subject: Subject,
  keys: readonly NamedKey[],
  isReplaced: boolean,
): Effects {
  const keyIds = keys.map(({ id }) => id);
  const hasLists = statusListStore(context)
    .list(subject.did)
    .some(({ keyId }) => keyId !== null && keyIds.includes(keyId));
  if (!hasLists && !keys.some((key) => issues(key) || key.held?.role === 'signing')) return combine();
  if (!isReplaced && !canIssueWithout(subject, keys)) {
    const warning = `${subject.name} is left with no key to issue, accredit or sign status lists with, until one is added.`;
    return combine({ warnings: [warning] });
  }
  return combine(resignInvitationEffects(context, subject, keyIds), signListsEffects(subject, hasLists));
}

/** Finds before anything is changed that a list could not be signed again. */
export async function readPublishedLists(context: Context, { did }: Subject, key: NamedKey, task: Task): Promise<void> {
  for (const { id, keyId } of statusListStore(context).list(did))
    if (keyId === key.id) await catchUpWithHost(context, id, task);
}

/** Policies belong to an address and not to a DID, so they do not pass to a new key. Says which would be lost. */
export async function policyLoss(
  context: Context,
  subject: Subject,
  keys: readonly NamedKey[],
): Promise<string | undefined> {
  const policiesOf = async (ending: boolean): Promise<string[]> => {
    const jwks = subject.listed
      .filter(({ id }) => keys.some((key) => key.id === id) === ending)
      .flatMap(({ publicJwk }) => (publicJwk?.crv === 'secp256k1' ? [publicJwk] : []));
    return (await Promise.all(jwks.map((jwk) => policiesHeld(ebsiReader(context), addressOf(jwk))))).flat();
  };
  const ending = await policiesOf(true);
  const kept = ending.length > 0 ? await policiesOf(false) : [];
  const lost = ending.filter((policy) => !kept.includes(policy));
  if (lost.length === 0) return undefined;
  const named = lost.slice(0, 3).join(', ') + (lost.length > 3 ? ` and ${lost.length - 3} more` : '');
  return `The key's address holds ${named} in the Policies Registry, and no other key of ${subject.name} does.`;
}

export async function refusePolicyLoss(context: Context, subject: Subject, keys: readonly NamedKey[]): Promise<void> {
  const loss = await policyLoss(context, subject, keys);
  if (!loss) return;
  throw new TrustdeskError('LOCK_OUT', loss, {
    remedy: "Add a control key, have the network's operator give its address those policies, then revoke the old key.",
  });
}

export function endingWarnings(context: Context, { listed }: NamedKey, backdated: boolean): string[] {
  const warnings: string[] = [];
  if (listed?.purposes.includes('assertionMethod') || !listed) {
    warnings.push(
      backdated
        ? 'Credentials and accreditations that this key signed after that date stop verifying, and so does all that rests on them.'
        : "What this key signed stays valid in Trustdesk, with a warning. EBSI's own libraries refuse it once the key has ended.",
    );
  }
  if (listed?.purposes.includes('capabilityInvocation') && !capabilitiesOf(context.network).revokedKeysLoseControl) {
    warnings.push(
      'On this DID Registry, revoking a key does not end its control. A handover does (`trustdesk handover replace`).',
    );
  }
  return warnings;
}
