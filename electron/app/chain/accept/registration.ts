import type { DidDocumentReply } from '@ebsi/replies';
import { TrustdeskError } from '@shared/errors/index';
import { activeKey, type Identity, type IdentityKey } from '@shared/identity';
import { DID_CONTEXTS } from '@trust/did/document';
import type { Context } from '../../context';
import { didWriter, keyArguments, newKeyPeriod } from '../../dids/did-calls';
import { documentKeys } from '../../dids/document-keys';
import { addKey } from '../../identities/identity-keys';
import type { Step } from '../../jobs/proposal';
import { keysAddedEarlier } from '../earlier-jobs';

const SIGNING_PURPOSES = ['authentication', 'assertionMethod'] as const;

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
  document: DidDocumentReply | undefined,
  onboarding: string | undefined,
): Promise<Step[]> {
  const { did, name } = identity;
  const period = newKeyPeriod(context);
  const write = didWriter(identity, did);

  const steps: Step[] = [];
  if (!document) {
    const control = activeKey(identity, 'control');
    if (!control) {
      throw new TrustdeskError('KEY_UNSUITABLE', `${name} has no secp256k1 key, which a DID's first key must be.`);
    }
    const baseDocument = JSON.stringify({ '@context': DID_CONTEXTS });
    steps.push({
      ...write(`Register the DID of ${name}`, 'insertDidDocument', {
        baseDocument,
        ...keyArguments(control),
        ...period,
      }),
      access: { scope: 'didr_invite', credential: onboarding },
    });
  }

  const registered = documentKeys(document);
  for (const key of await keysToRegister(context, identity)) {
    const listed = registered.find(({ thumbprint }) => thumbprint === key.thumbprint);
    if (!listed && !keysAddedEarlier(context, did).includes(key.id))
      steps.push(write(`Add the ${key.algorithm} signing key`, 'addVerificationMethod', keyArguments(key)));
    for (const purpose of SIGNING_PURPOSES.filter((wanted) => !listed?.purposes.includes(wanted))) {
      const relationship = { name: purpose, vMethodId: listed?.id ?? key.id, ...period };
      steps.push(write(`Allow that key for ${purpose}`, 'addVerificationRelationship', relationship));
    }
    if (key.state === 'pending') {
      const input = { did, keyId: key.id };
      steps.push({ kind: 'action', title: 'Start to sign with that key', action: 'dids.activateKey', input });
    }
  }
  return steps;
}
