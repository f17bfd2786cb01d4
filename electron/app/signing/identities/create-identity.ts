import type { Context } from '@app/workspace/context';
import { findIdentity, identityStore, knownIdentity } from '@app/workspace/stores/identities';
import { PrivateKey, type PrivateKeyJwk } from '@keys/private-key';
import { TrustdeskError } from '@shared/errors/index';
import type { Identity, KeyAlgorithm, KeyRole } from '@shared/identity';
import { createEbsiDid } from '@trust/did/ebsi';
import { didKeyOf } from '@trust/did/key';
import { generateKey, storeKeys, type NewKey } from './identity-keys';
import { newKeys, type WantedKey } from './new-keys';
import { isOnSandbox } from './workspace-keyring';

// No colon and no slash, so that a name is never mistaken for a DID or a path.
const NAME = /^[\p{L}\p{N}](?:[\p{L}\p{M}\p{N}._ -]{0,62}[\p{L}\p{M}\p{N}_-])?$/u;

export interface NewIdentity {
  name: string;
  method?: Identity['method'];
  /** Of the key that signs credentials and presentations. ES256 by default, as EBSI recommends. */
  algorithm?: KeyAlgorithm;
  origin?: Identity['origin'];
  /** The token that holds its keys. */
  pkcs11?: string;
}

function validName(name: string): string {
  const clean = name.trim().normalize('NFC');
  if (NAME.test(clean) && !/\p{Default_Ignorable_Code_Point}/u.test(clean)) return clean;
  throw new TrustdeskError('IDENTITY_NAME_INVALID', 'That cannot be the name of an identity.');
}

function taken(context: Context, name: string, did = ''): TrustdeskError | undefined {
  const namesake = findIdentity(context, name);
  if (namesake) {
    return new TrustdeskError(
      'IDENTITY_EXISTS',
      `There is already an identity named ${namesake.name}: ${namesake.did}.`,
    );
  }
  const holder = findIdentity(context, did);
  const remedy = 'Use that identity. To add keys to it, import them under its name.';
  return holder && new TrustdeskError('IDENTITY_EXISTS', `${did} is already here, as ${holder.name}.`, { remedy });
}

/** Asked before keys are made on a token, where they would stay. */
export function freeName(context: Context, given: string, did?: string): string {
  const name = validName(given);
  const conflict = taken(context, name, did);
  if (conflict) throw conflict;
  return name;
}

export async function saveIdentity(
  context: Context,
  { name: given, did, origin }: Pick<Identity, 'name' | 'did' | 'origin'>,
  keys: readonly NewKey[],
  mayBeUnprotected: boolean,
): Promise<Identity> {
  const name = freeName(context, given, did);
  const identity: Identity = {
    name,
    did,
    method: did.startsWith('did:key:') ? 'key' : 'ebsi',
    origin,
    createdAt: context.now().toISOString(),
    keys: await storeKeys(context, keys, mayBeUnprotected),
  };
  if (identityStore(context).insert(identity)) return identity;
  throw (
    taken(context, name, did) ?? new TrustdeskError('IDENTITY_EXISTS', `${name} was just taken by another process.`)
  );
}

/** The did:key that a key stands for, and the key under the id that this DID gives it. */
export function asDidKey(key: NewKey['key'], did = didKeyOf(key.publicJwk)): { did: string; keys: NewKey[] } {
  return { did, keys: [{ key, role: 'signing', id: did.slice('did:key:'.length) }] };
}

/** Makes a DID and its keys. Nothing is sent: a did:ebsi is registered when it accepts its first invitation. */
export async function createIdentity(context: Context, request: NewIdentity): Promise<Identity> {
  const { method = 'ebsi', algorithm, origin = 'created', pkcs11 } = request;
  const name = freeName(context, request.name);
  const signing: WantedKey = { role: 'signing', algorithm };
  const wanted: WantedKey[] = method === 'key' ? [signing] : [{ role: 'control' }, signing, { role: 'encryption' }];
  const made = await newKeys(context, name, wanted, pkcs11);
  const { did, keys } = method === 'key' && made[0] ? asDidKey(made[0].key) : { did: createEbsiDid(), keys: made };
  return saveIdentity(context, { name, did, origin }, keys, await isOnSandbox(context));
}

/** Takes in an identity that the sandbox made, such as its Support Office. Users' own keys go through `importIdentity`. */
export async function adoptIdentity(
  context: Context,
  request: Pick<Identity, 'name' | 'did' | 'origin'> & {
    keys: { privateJwk: PrivateKeyJwk; id?: string; role?: KeyRole }[];
  },
): Promise<Identity> {
  const keys = request.keys.map(({ privateJwk, id, role }): NewKey => {
    const key = PrivateKey.fromJwk(privateJwk);
    return { key, id, role: role ?? (key.algorithm === 'ES256K' ? 'control' : 'signing') };
  });
  return saveIdentity(context, request, [...keys, generateKey('encryption')], await isOnSandbox(context));
}

export function renameIdentity(context: Context, identity: Identity, newName: string): Identity {
  const name = validName(newName);
  if (identity.origin === 'demo') {
    throw new TrustdeskError('INVALID_INPUT', `${identity.name} belongs to the demo chain, and keeps its name.`, {
      remedy: 'Create an identity of your own.',
    });
  }
  if (!identityStore(context).rename(identity.did, name)) throw taken(context, name);
  return knownIdentity(context, identity.did);
}
