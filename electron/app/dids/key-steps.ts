import { PURPOSE_WORDS, type KeyPurpose } from '@shared/dids';
import { TrustdeskError } from '@shared/errors/index';
import type { IdentityKey, KeyAlgorithm, KeyRole } from '@shared/identity';
import type { Change } from '@shared/review';
import { addressOf } from '@trust/keys/address';
import type { PublicJwk } from '@trust/records';
import type { Context } from '../context';
import { publishListStep } from '../credentials/status/list-steps';
import { statusListStore } from '../credentials/status/lists';
import { generateKey, storeKeys } from '../identities/identity-keys';
import { isOnSandbox } from '../identities/workspace-keyring';
import type { ActionStep, Step } from '../jobs/proposal';
import { ebsiReader } from '../networks/clients';
import type { Loss } from './control';
import { keyArguments, newKeyPeriod, type DidWrite } from './did-calls';
import type { NamedKey, Subject } from './subject';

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

export const inWords = (purposes: readonly KeyPurpose[]): string =>
  purposes.map((purpose) => PURPOSE_WORDS[purpose]).join(', ');

export function combine(...parts: Partial<Effects>[]): Effects {
  return {
    steps: parts.flatMap(({ steps = [] }) => steps),
    changes: parts.flatMap(({ changes = [] }) => changes),
    warnings: [...new Set(parts.flatMap(({ warnings = [] }) => warnings))],
  };
}

const action = (title: string, name: string, input: ActionStep['input']): ActionStep => ({
  kind: 'action',
  title,
  action: `dids.${name}`,
  input,
});

/** The key is safe in the keyring before its public half is shown. It joins the identity only if the job runs. */
export async function makeKey(context: Context, { name, identity }: Subject, role: KeyRole, algorithm?: KeyAlgorithm) {
  if (!identity) {
    throw new TrustdeskError('DID_CHANGE_REFUSED', `${name} is not an identity here, so no key can be made for it.`, {
      remedy: 'Ask its owner for a public key, and add that.',
    });
  }
  const [key] = await storeKeys(
    context,
    [{ ...generateKey(role, algorithm), state: 'pending' }],
    await isOnSandbox(context),
  );
  return key as IdentityKey;
}

export function purposeStep(
  write: DidWrite,
  id: string,
  purpose: KeyPurpose,
  period: { notBefore: number; notAfter: number },
): Step {
  return write(`Allow the key for ${purpose}`, 'addVerificationRelationship', {
    name: purpose,
    vMethodId: id,
    ...period,
  });
}

export function registerKeySteps(
  context: Context,
  write: DidWrite,
  key: { id: string; publicJwk: PublicJwk },
  purposes: readonly KeyPurpose[],
): Step[] {
  return [
    write(`Add the ${key.publicJwk.crv ?? key.publicJwk.kty} key`, 'addVerificationMethod', keyArguments(key)),
    ...purposes.map((purpose) => purposeStep(write, key.id, purpose, newKeyPeriod(context))),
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
      action(`Record the new ${key.role} key`, 'recordKey', { did, key: { ...key } }),
      ...registration,
      action(`Start to use the new ${key.role} key`, 'activateKey', { did, keyId: key.id }),
    ],
    changes: [{ subject: `New ${key.role} key ${key.fingerprint}`, after: inWords(purposes) || 'opens invitations' }],
    warnings: ['No backup holds the new key. Make one when this is done.'],
  };
}

/** Asked again just before the step that would do the harm: another job may have changed the DID since the review. */
export const guardStep = (loss: Loss): Step => action('Check that the DID stays under control', 'guard', loss);

export function retireSteps({ did }: Subject, keys: readonly NamedKey[]): Step[] {
  return keys
    .filter(({ held }) => held && held.state !== 'retired')
    .map(({ id, label }) => action(`Stop using the ${label}`, 'retireKey', { did, keyId: id }));
}

/** A status list that an ended key signed would fail every credential in it. */
export function resignEffects(
  context: Context,
  subject: Subject,
  keys: readonly NamedKey[],
  isReplaced: boolean,
): Effects {
  const isEnding = (keyId: string | null): boolean => keys.some(({ id }) => id === keyId);
  const lists = statusListStore(context)
    .list(subject.did)
    .filter(({ keyId }) => isEnding(keyId));
  const canStillIssue =
    isReplaced ||
    subject.listed.some(
      ({ id, purposes }) =>
        !isEnding(id) &&
        purposes.includes('assertionMethod') &&
        subject.identity?.keys.some((key) => key.id === id && key.state === 'active'),
    );
  if (!canStillIssue) {
    const couldIssue = keys.some(({ held, listed }) => held && listed?.purposes.includes('assertionMethod'));
    const warning = `${subject.name} is left with no key to issue, accredit or sign status lists with, until one is added.`;
    return combine({ warnings: couldIssue ? [warning] : [] });
  }
  return combine({
    steps: lists.map(({ id }) => publishListStep(subject, id)),
    warnings:
      lists.length > 0 ? ['Its status lists are signed again. Where they are static files, upload them again.'] : [],
  });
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
    return (await Promise.all(jwks.map((jwk) => ebsiReader(context).policiesOf(addressOf(jwk))))).flat();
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
  if (listed?.purposes.includes('capabilityInvocation') && context.network.versions.didRegistry === 'v4') {
    warnings.push(
      'DID Registry v4 lets a key that once controlled a DID go on changing it, even when revoked. Only a new DID ends that.',
    );
  }
  return warnings;
}
