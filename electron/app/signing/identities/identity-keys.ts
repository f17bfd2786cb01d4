import type { Context } from '@app/workspace/context';
import { identityStore, knownIdentity } from '@app/workspace/stores/identities';
import { fingerprintOf } from '@keys/fingerprint';
import type { TokenKey } from '@keys/pkcs11/token-key';
import { PrivateKey } from '@keys/private-key';
import { orFault, TrustdeskError } from '@shared/errors/index';
import type { Identity, IdentityKey, KeyAlgorithm, KeyRole, KeyState } from '@shared/identity';
import { addressOf } from '@trust/keys/address';
import { workspaceKeyring } from './workspace-keyring';

export interface NewKey {
  key: PrivateKey | TokenKey;
  role: KeyRole;
  /** By default the thumbprint, which every version of the DID Registry accepts. */
  id?: string;
  state?: KeyState;
}

/** Only a signing key's can be chosen. */
export function algorithmFor(role: KeyRole, signing: KeyAlgorithm = 'ES256'): KeyAlgorithm {
  return ({ control: 'ES256K', signing, encryption: 'ES256' } as const)[role];
}

export function generateKey(role: KeyRole, algorithm?: KeyAlgorithm): NewKey {
  return { key: PrivateKey.generate(algorithmFor(role, algorithm)), role };
}

/** Returns once the key has been read back, or its token has used it. */
export async function keepKey(
  context: Context,
  { key, role }: NewKey,
  mayBeUnprotected: boolean,
): Promise<Pick<IdentityKey, 'storage' | 'token'>> {
  if (key.exportable) return { storage: await workspaceKeyring(context).store(key, { mayBeUnprotected }) };
  await key.prove(role);
  return { storage: 'token', token: key.uri };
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
      ...(await keepKey(context, { key, role }, mayBeUnprotected)),
      createdAt: context.now().toISOString(),
    });
  }
  return stored;
}

/** `keyId` is the fragment, or the whole `did#fragment`. */
export function keyOf(identity: Identity, keyId: string): IdentityKey {
  const key = identity.keys.find(({ id }) => id === keyId || `${identity.did}#${id}` === keyId);
  if (key) return key;
  throw new TrustdeskError('KEY_UNSUITABLE', `${identity.name} has no key ${keyId} in this workspace.`);
}

/** A retired key is kept: nothing in Trustdesk deletes one. */
export function setKeyState(context: Context, did: string, keyId: string, state: KeyState): void {
  const { id } = keyOf(knownIdentity(context, did), keyId);
  identityStore(context).setKeyState(did, id, state, context.now().toISOString());
}

/** Whether its store no longer gives it. A store that is only locked is an error. */
export async function isKeyLost(context: Context, key: IdentityKey): Promise<boolean> {
  const lost = ['KEY_MISSING', 'KEY_DAMAGED', 'KEYCHAIN_UNAVAILABLE', 'TOKEN_MISSING', 'TOKEN_KEY_MISSING'] as const;
  return (await orFault(workspaceKeyring(context).load(key), ...lost)) instanceof TrustdeskError;
}
