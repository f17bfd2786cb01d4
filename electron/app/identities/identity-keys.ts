import { fingerprintOf } from '@keys/fingerprint';
import { PrivateKey } from '@keys/private-key';
import { TrustdeskError } from '@shared/errors/index';
import type { Identity, IdentityKey, KeyAlgorithm, KeyRole, KeyState } from '@shared/identity';
import { addressOf } from '@trust/keys/address';
import type { Context } from '../context';
import { identityStore, knownIdentity } from './find-identity';
import { isOnSandbox, workspaceKeyring } from './workspace-keyring';

export interface NewKey {
  key: PrivateKey;
  role: KeyRole;
  /** By default the thumbprint, which every version of the DID Registry accepts. */
  id?: string;
  state?: KeyState;
}

export function generateKey(role: KeyRole, algorithm: KeyAlgorithm = 'ES256'): NewKey {
  const fixed = { control: 'ES256K', signing: algorithm, encryption: 'ES256' } as const;
  return { key: PrivateKey.generate(fixed[role]), role };
}

/** Puts private keys away, and describes them for the workspace. Nothing refers to a key before it is safely stored. */
export async function storeKeys(context: Context, keys: readonly NewKey[], mayBeUnprotected: boolean) {
  const stored: IdentityKey[] = [];
  for (const { key, role, id = key.thumbprint, state = 'active' } of keys) {
    const { thumbprint, algorithm, publicJwk } = key;
    stored.push({
      id,
      thumbprint,
      fingerprint: fingerprintOf(publicJwk),
      role,
      algorithm,
      publicJwk,
      ...(algorithm === 'ES256K' ? { address: addressOf(publicJwk) } : {}),
      state,
      storage: await workspaceKeyring(context).store(key, { mayBeUnprotected }),
      createdAt: context.now().toISOString(),
    });
  }
  return stored;
}

/** Makes and stores a key that is `pending`: it signs only when asked for by id, until `activateKey`. */
export async function addKey(
  context: Context,
  identity: Identity,
  role: KeyRole,
  algorithm?: KeyAlgorithm,
): Promise<IdentityKey> {
  if (identity.method === 'key') {
    throw new TrustdeskError('KEY_UNSUITABLE', `${identity.name} is a did:key, which has one key for ever.`, {
      remedy: 'Create a new identity instead.',
    });
  }
  const key = generateKey(role, algorithm);
  const stored = await storeKeys(context, [{ ...key, state: 'pending' }], await isOnSandbox(context));
  identityStore(context).insertKeys(identity.did, stored);
  return keyOf(knownIdentity(context, identity.did), key.key.thumbprint);
}

/** `keyId` is the fragment, or the whole `did#fragment`. */
export function keyOf(identity: Identity, keyId: string): IdentityKey {
  const key = identity.keys.find(({ id }) => id === keyId || `${identity.did}#${id}` === keyId);
  if (key) return key;
  throw new TrustdeskError('KEY_UNSUITABLE', `${identity.name} has no key ${keyId} in this workspace.`);
}

function setKeyState(context: Context, { did }: Pick<Identity, 'did'>, keyId: string, state: KeyState): Identity {
  const { id } = keyOf(knownIdentity(context, did), keyId);
  identityStore(context).setKeyState(did, id, state, context.now().toISOString());
  return knownIdentity(context, did);
}

export function activateKey(context: Context, identity: Pick<Identity, 'did'>, keyId: string): Identity {
  return setKeyState(context, identity, keyId, 'active');
}

/** The private key is kept: nothing in Trustdesk deletes one. */
export function retireKey(context: Context, identity: Pick<Identity, 'did'>, keyId: string): Identity {
  return setKeyState(context, identity, keyId, 'retired');
}
