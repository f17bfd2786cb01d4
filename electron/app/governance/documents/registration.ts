import { documentKeys } from '@app/signing/identities/document-keys';
import { addKey } from '@app/signing/identities/new-keys';
import { minedIntents } from '@app/signing/jobs/earlier-jobs';
import { actionStep, writeStep } from '@app/signing/proposal';
import type { Context } from '@app/workspace/context';
import type { Step } from '@app/workspace/steps';
import { TrustdeskError } from '@shared/errors/index';
import { activeKey, type Identity, type IdentityKey } from '@shared/identity';
import { DID_CONTEXTS } from '@trust/did/document';
import type { DidDocument } from '@trust/records';
import { newKeyPeriod } from './did-calls';

const SIGNING_PURPOSES = ['authentication', 'assertionMethod'] as const;

const publicPart = ({ id, publicJwk }: IdentityKey) => ({ id, publicJwk });

/** EBSI lets only an ES256 key into the Trusted Issuers Registry, so an identity without one is given one. */
async function keysToRegister(context: Context, identity: Identity): Promise<IdentityKey[]> {
  const signing = identity.keys.filter(({ role }) => role === 'signing');
  const active = signing.filter(({ state }) => state === 'active');
  if (active.some(({ algorithm }) => algorithm === 'ES256')) return active;
  const pending = signing.find(({ state, algorithm }) => state === 'pending' && algorithm === 'ES256');
  return [...active, pending ?? (await addKey(context, identity, 'signing', 'ES256'))];
}

/** What the DID Registry still lacks before the identity can sign: nothing, some keys, or the whole document. */
export async function registrationSteps(
  context: Context,
  identity: Identity,
  document: DidDocument | undefined,
  onboarding: string | undefined,
): Promise<Step[]> {
  const { did, name } = identity;
  const period = newKeyPeriod(context);

  const steps: Step[] = [];
  if (!document) {
    const control = activeKey(identity, 'control');
    if (!control) {
      throw new TrustdeskError('KEY_UNSUITABLE', `${name} has no secp256k1 key, which a DID's first key must be.`);
    }
    const base = JSON.stringify({ '@context': DID_CONTEXTS });
    const intent = { kind: 'registerDid', did, document: base, key: publicPart(control), period } as const;
    steps.push(writeStep(identity, intent, { credential: onboarding }));
  }

  // A key without a purpose shows in no DID document, so only our own record tells that it was added.
  const added = minedIntents(context, did).flatMap((intent) =>
    intent.kind === 'addKey' && intent.did === did ? [intent.key.id] : [],
  );
  const registered = documentKeys(document);
  for (const key of await keysToRegister(context, identity)) {
    const listed = registered.find(({ thumbprint }) => thumbprint === key.thumbprint);
    if (!listed && !added.includes(key.id))
      steps.push(writeStep(identity, { kind: 'addKey', did, key: publicPart(key) }));
    for (const purpose of SIGNING_PURPOSES.filter((wanted) => !listed?.purposes.includes(wanted))) {
      const intent = { kind: 'allowKey', did, keyId: listed?.id ?? key.id, purpose, period } as const;
      steps.push(writeStep(identity, intent));
    }
    if (key.state === 'pending') {
      const input = { did, keyId: key.id };
      steps.push(actionStep('dids.activateKey', input));
    }
  }
  return steps;
}
