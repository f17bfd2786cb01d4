import type { Context } from '@app/workspace/context';
import { identityStore, listIdentities } from '@app/workspace/stores/identities';
import type { KeyHandle } from '@keys/key-handle';
import type { TokenKey } from '@keys/pkcs11/token-key';
import { formatTokenUri, namesKey } from '@keys/pkcs11/uri';
import { CURVES } from '@keys/private-key';
import { TrustdeskError } from '@shared/errors/index';
import { activeKey, type Identity, type IdentityKey, type KeyAlgorithm, type KeyRole } from '@shared/identity';
import { algorithmFor, generateKey, storeKeys, type NewKey } from './identity-keys';
import { admitTokenUri, assertMayUseToken } from './token-libraries';
import { isOnSandbox, workspaceKeyring } from './workspace-keyring';

export interface WantedKey {
  role: KeyRole;
  algorithm?: KeyAlgorithm;
}

/** Where the user wants a new key. */
export interface KeyPlace {
  pkcs11?: string;
  software?: boolean;
}

export function holderOf(context: Context, { thumbprint }: KeyHandle): Identity | undefined {
  return listIdentities(context).find(({ keys }) => keys.some((key) => key.thumbprint === thumbprint));
}

/** The URI of a key's token, without the key. */
export function tokenOf(context: Context, uri: string): string {
  const { modulePath, pinFile, token } = workspaceKeyring(context).tokens.parse(uri);
  return admitTokenUri(context, formatTokenUri({ modulePath, pinFile, token }));
}

/** Unless told otherwise, a key on a token is followed by one on the same token, and never by one in software. */
function tokenForNext(context: Context, identity: Identity, role: KeyRole, place: KeyPlace): string | undefined {
  const present = place.software ? undefined : activeKey(identity, role)?.token;
  return place.pkcs11 ?? (present && tokenOf(context, present));
}

/** Each key that the URI names takes the first role that its curve fits. */
async function existingKeys(context: Context, uri: string, wanted: readonly WantedKey[]) {
  const taken = new Map<WantedKey, TokenKey>();
  for (const key of await workspaceKeyring(context).unlockedTokens().find(uri)) {
    const holder = holderOf(context, key);
    if (holder) {
      throw new TrustdeskError('KEY_UNSUITABLE', `That key on the token belongs to ${holder.name} already.`, {
        remedy: 'Name another, or leave object and id out of the URI to have one made.',
      });
    }
    const fits = ({ role, algorithm }: WantedKey): boolean =>
      algorithmFor(role, algorithm ?? key.algorithm) === key.algorithm;
    const use = wanted.find(fits);
    if (!use) {
      const needed = wanted.map(
        ({ role, algorithm }) => `the ${role} key needs ${CURVES[algorithmFor(role, algorithm)]}`,
      );
      const message = `That key on the token has the curve ${key.publicJwk.crv}, and ${needed.join(', ')}.`;
      throw new TrustdeskError('TOKEN_KEY_UNSUPPORTED', message);
    }
    if (taken.has(use)) {
      throw new TrustdeskError('TOKEN_URI_INVALID', 'More than one key on the token fits the URI.', {
        remedy: 'Name one by its id. On the command line, `trustdesk token keys URI` lists them.',
      });
    }
    taken.set(use, key);
  }
  return taken;
}

/** In software, or on a token. Keys that its URI names are used, and the others are made there. */
export async function newKeys(
  context: Context,
  owner: string,
  wanted: readonly WantedKey[],
  pkcs11?: string,
): Promise<NewKey[]> {
  if (pkcs11 === undefined) return wanted.map(({ role, algorithm }) => generateKey(role, algorithm));
  assertMayUseToken(context, pkcs11);
  if (wanted.some(({ role, algorithm }) => algorithmFor(role, algorithm) === 'EdDSA')) {
    throw new TrustdeskError('TOKEN_KEY_UNSUPPORTED', 'The curve Ed25519 (EdDSA) is not supported on tokens.');
  }
  const tokens = workspaceKeyring(context).unlockedTokens();
  const existing = namesKey(tokens.parse(pkcs11)) ? await existingKeys(context, pkcs11, wanted) : undefined;
  const keys: NewKey[] = [];
  for (const want of wanted) {
    const { role, algorithm } = want;
    const key =
      existing?.get(want) ?? (await tokens.generate(pkcs11, role, algorithmFor(role, algorithm), `${owner} ${role}`));
    keys.push({ key, role });
  }
  return keys;
}

/** A further key for an identity, safely kept, and not yet part of it. */
export async function pendingKey(
  context: Context,
  identity: Identity,
  wanted: WantedKey,
  place: KeyPlace = {},
): Promise<IdentityKey> {
  const made = await newKeys(context, identity.name, [wanted], tokenForNext(context, identity, wanted.role, place));
  const [key] = await storeKeys(context, made, await isOnSandbox(context));
  return { ...(key as IdentityKey), state: 'pending' };
}

/** Makes and stores a key that is `pending`: it signs only when asked for by id, until it is made `active`. */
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
  const key = await pendingKey(context, identity, { role, algorithm });
  identityStore(context).insertKeys(identity.did, [key]);
  return key;
}
