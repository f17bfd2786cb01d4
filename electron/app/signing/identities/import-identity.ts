import { ebsiReader } from '@app/mirror/clients';
import type { Context } from '@app/workspace/context';
import { readSourceText } from '@app/workspace/files/exchange';
import { findIdentity, identityStore, knownIdentity } from '@app/workspace/stores/identities';
import { fingerprintOf } from '@keys/fingerprint';
import type { FoundKeys } from '@keys/import/found-keys';
import type { KeyHandle } from '@keys/key-handle';
import { isTokenUri } from '@keys/pkcs11/uri';
import { MAX_KEY_FILE_BYTES } from '@shared/api/identities';
import type { FileHandle } from '@shared/api/operation';
import { TrustdeskError } from '@shared/errors/index';
import type { Identity, KeyAlgorithm, KeyRole } from '@shared/identity';
import { createEbsiDid, isLegalEntityDid } from '@trust/did/ebsi';
import { didFault } from '@trust/did/fault';
import { jwkOfDidKey } from '@trust/did/key';
import { thumbprintOf } from '@trust/keys/jwk';
import { asDidKey, freeName, saveIdentity } from './create-identity';
import { documentKeys, type DocumentKey } from './document-keys';
import { isKeyLost, keepKey, storeKeys, type NewKey } from './identity-keys';
import { newKeys, tokenOf } from './new-keys';
import { cleanPartyText } from './resolve-party';
import { assertMayUseToken } from './token-libraries';
import { workspaceKeyring } from './workspace-keyring';

export interface ImportRequest {
  name: string;
  source: string | FileHandle;
  password?: string;
  did?: string;
  method: Identity['method'];
  algorithm?: KeyAlgorithm;
}

interface Placement {
  did: string;
  keys: NewKey[];
  notes: string[];
  /** A new identity gets a fresh key for each of these roles that the file does not fill. */
  needs: KeyRole[];
}

/** `guesses` are other keys that the same hex digits could be. Only a DID that names one makes it count. */
type Candidates = Pick<FoundKeys, 'did' | 'notes'> & Record<'keys' | 'guesses', NewKey['key'][]>;

async function keysOnToken(context: Context, uri: string): Promise<Candidates> {
  assertMayUseToken(context, uri);
  return { keys: await workspaceKeyring(context).unlockedTokens().find(uri), guesses: [], notes: [] };
}

async function readCandidates(context: Context, { source, password, ...request }: ImportRequest): Promise<Candidates> {
  const text = await readSourceText(context, source, MAX_KEY_FILE_BYTES);
  const askPassword = async (): Promise<string> => {
    const answer =
      password ?? context.env.TRUSTDESK_IMPORT_PASSWORD ?? (await context.ports.askSecret?.("The file's password:"));
    if (answer === undefined) throw new TrustdeskError('KEY_IMPORT_PASSWORD', 'The key file is encrypted.');
    return answer;
  };
  const { readKeys } = await import('@keys/import/read-keys'); // ASN.1, and ethers' wallets
  const read = (hexAlgorithm: KeyAlgorithm) => readKeys(text, { hexAlgorithm, password: askPassword });
  const found = await read(request.algorithm ?? (request.method === 'key' ? 'ES256' : 'ES256K'));
  if (found.format !== 'hex' || request.algorithm) return { ...found, guesses: [] };
  const readings = await Promise.allSettled((['ES256K', 'ES256', 'EdDSA'] as const).map(read));
  return { ...found, guesses: readings.flatMap((reading) => ('value' in reading ? reading.value.keys : [])) };
}

/** The registry can be asked which DIDs list a key, as long as the key goes by its thumbprint. */
async function findRegisteredDid(context: Context, keys: readonly KeyHandle[]): Promise<string | undefined> {
  const dids = new Set<string>();
  for (const { thumbprint } of keys) {
    for (const did of (await ebsiReader(context).didsWithKey(thumbprint)) ?? []) dids.add(did);
  }
  if (dids.size <= 1) return [...dids][0];
  // Anyone can list someone else's public key in a document of their own.
  throw new TrustdeskError('KEY_NOT_REGISTERED', `Several DIDs list these keys: ${[...dids].join(', ')}.`, {
    remedy: 'Say which DID is yours.',
  });
}

function roleIn({ purposes }: DocumentKey, key: KeyHandle): KeyRole {
  return key.algorithm === 'ES256K' && purposes.includes('capabilityInvocation') ? 'control' : 'signing';
}

function placeInDocument(did: string, listed: DocumentKey[], { keys, guesses }: Candidates): Placement {
  const placed = listed.flatMap((entry): NewKey[] => {
    const key = [...keys, ...guesses].find(({ thumbprint }) => thumbprint === entry.thumbprint);
    return key ? [{ key, id: entry.id, role: roleIn(entry, key) }] : [];
  });
  if (placed.length === 0) {
    throw new TrustdeskError('KEY_NOT_REGISTERED', `The document of ${did} lists none of these keys.`);
  }
  const unlisted = guesses.length > 0 ? [] : keys.filter((key) => !placed.some((entry) => entry.key === key));
  const notes = unlisted.map((key) => `Left out the key ${fingerprintOf(key.publicJwk)}: the DID does not list it.`);
  return { did, keys: placed, notes, needs: ['encryption'] };
}

function placeUnregistered(did: string, { keys }: Candidates): Placement {
  const placed = keys.map((key): NewKey => ({ key, role: key.algorithm === 'ES256K' ? 'control' : 'signing' }));
  const notes = [`${did} is not registered on this network. Accepting an invitation registers it.`];
  return { did, keys: placed, notes, needs: ['control', 'signing', 'encryption'] };
}

async function placeInDidKey(did: string | undefined, { keys, guesses }: Candidates): Promise<Placement> {
  const wanted = did && thumbprintOf(await jwkOfDidKey(did));
  const key = wanted
    ? [...keys, ...guesses].find(({ thumbprint }) => thumbprint === wanted)
    : (keys.find(({ algorithm }) => algorithm === 'ES256') ?? keys[0]);
  if (!key) throw new TrustdeskError('KEY_NOT_REGISTERED', 'None of these keys is the one in that did:key.');
  const notes = keys.length > 1 ? ['A did:key has one key, so the others were left out.'] : [];
  return { ...asDidKey(key, did), notes, needs: [] };
}

async function place(context: Context, named: string | undefined, method: Identity['method'], found: Candidates) {
  const fault = named && didFault(named);
  if (fault) throw new TrustdeskError('KEY_IMPORT_INVALID', fault, { remedy: 'Give the whole DID.' });
  if (named ? named.startsWith('did:key:') : method === 'key') return placeInDidKey(named, found);
  if (named && !isLegalEntityDid(named)) {
    throw new TrustdeskError('KEY_IMPORT_INVALID', 'An identity is the did:ebsi of a legal entity, or a did:key.', {
      remedy: 'Give such a DID, or import the key by itself as a did:key.',
    });
  }
  const did = named ?? (await findRegisteredDid(context, found.guesses.length > 0 ? found.guesses : found.keys));
  const document = did === undefined ? undefined : await ebsiReader(context).didDocument(did);
  if (!document) return placeUnregistered(did ?? createEbsiDid(), found);
  const placement = placeInDocument(document.id, documentKeys(document), found);
  if (!named) placement.notes.push(`The registry lists these keys under ${document.id}. Check that this is your DID.`);
  return placement;
}

/** Adds the keys that the identity lacks, and puts back those that its store has lost. */
async function addToIdentity(context: Context, identity: Identity, keys: readonly NewKey[]): Promise<void> {
  for (const entry of keys) {
    const held = identity.keys.find(({ thumbprint }) => thumbprint === entry.key.thumbprint);
    if (!held) identityStore(context).insertKeys(identity.did, await storeKeys(context, [entry], false));
    else if (await isKeyLost(context, held)) await moveKey(context, entry);
  }
}

async function moveKey(context: Context, entry: NewKey): Promise<void> {
  const { storage, token } = await keepKey(context, entry, false);
  identityStore(context).setStorage(entry.key.thumbprint, storage, token);
}

/** For keys whose token, library or PIN's file is another now. Says whether the identity has any of them. */
async function findAgain(context: Context, identity: Identity, { keys }: Candidates): Promise<boolean> {
  const found = identity.keys.flatMap(({ thumbprint, role, storage }) =>
    keys.filter((key) => storage === 'token' && key.thumbprint === thumbprint).map((key) => ({ key, role })),
  );
  for (const entry of found) await moveKey(context, entry);
  return found.length > 0;
}

/** A key from outside may be in use on a real network, so it is never stored unprotected, even on the sandbox. */
export async function importIdentity(context: Context, request: ImportRequest) {
  const { source } = request;
  const uri = typeof source === 'string' && isTokenUri(source) ? source.trim() : undefined;
  const found = uri ? await keysOnToken(context, uri) : await readCandidates(context, request);
  const existing = findIdentity(context, request.name);
  if (uri && existing && (await findAgain(context, existing, found)))
    return { identity: knownIdentity(context, existing.did), notes: [] };
  const named = (request.did && cleanPartyText(request.did)) ?? found.did ?? existing?.did;
  const { did, keys, needs, ...placement } = await place(context, named, request.method, found);
  const notes = [...found.notes, ...placement.notes];
  // A token may hold the keys of many.
  if (uri && found.keys.length > 1 && (needs.includes('control') || (!named && request.method === 'key'))) {
    throw new TrustdeskError('KEY_NOT_REGISTERED', 'No DID on this network lists the keys on that token.', {
      remedy: 'Give the DID, or name one key by its URI.',
    });
  }
  if (existing?.did === did) {
    await addToIdentity(context, existing, keys);
    return { identity: knownIdentity(context, did), notes };
  }
  const lacking = needs.filter((role) => !keys.some((key) => key.role === role)).map((role) => ({ role }));
  const made = await newKeys(context, freeName(context, request.name, did), lacking, uri && tokenOf(context, uri));
  for (const { role } of made) if (role !== 'encryption') notes.push(`There was no ${role} key, so one was made.`);
  const identity = await saveIdentity(
    context,
    { name: request.name, did, origin: 'imported' },
    [...keys, ...made],
    false,
  );
  return { identity, notes };
}
