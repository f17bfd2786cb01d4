import type { Context } from '@app/workspace/context';
import type { DigestSignature } from '@keys/key-handle';
import { TrustdeskError } from '@shared/errors/index';
import { activeKey, type Identity, type IdentityKey, type KeyAlgorithm } from '@shared/identity';
import { plural } from '@shared/text';
import { isObject, listOf } from '@trust/json';
import { readJsonPart } from '@trust/jws/decode';
import { sha256 } from '@trust/sha256';
import type { JwsSigner } from '@trust/signer';
import { journal } from '../journal';
import { assertPublishable } from '../publishable';
import { assertMaySign } from '../teams/gate';
import { keyOf } from './identity-keys';
import { workspaceKeyring } from './workspace-keyring';

/** Says for the journal what a JWS signing input is: its type and its parties, but none of its claims. */
function describeSigned(signingInput: Uint8Array): { kind: string; what: string } {
  const [, encoded = ''] = Buffer.from(signingInput).toString().split('.');
  const payload = readJsonPart(encoded);
  if (!isObject(payload)) return { kind: 'token', what: 'A token' };
  const { vc, vp, aud, sub, jti } = payload;
  const audience = aud === undefined ? '' : ` for ${listOf(aud).join(', ')}`;
  if (isObject(vp)) {
    const count = listOf(vp.verifiableCredential).length;
    return { kind: 'presentation', what: `A presentation of ${plural(count, 'credential')}${audience}` };
  }
  if (!isObject(vc)) return { kind: 'token', what: `A token${audience}` };
  const type = String(listOf(vc.type).at(-1));
  if (type.includes('StatusList')) return { kind: 'status-list', what: `The status list ${String(jti)}` };
  return { kind: 'credential', what: `${type} ${String(jti)} for ${String(sub)}` };
}

export interface SignerOptions {
  /** The journal's "why". */
  reason: string;
  /** The journal's kind and "what". By default they are read from the token that is signed. */
  kind?: string;
  what?: string;
  algorithm?: KeyAlgorithm;
  keyId?: string;
}

export interface TransactionSigner {
  address: string;
  keyId: string;
  /** Not journalled here: the outbox records the signature together with the signed bytes. */
  signDigest(digest: Uint8Array): Promise<DigestSignature>;
}

function usableKey(identity: Identity, keyId: string): IdentityKey {
  const key = keyOf(identity, keyId);
  if (key.state !== 'retired' && key.role !== 'encryption') return key;
  const why = key.role === 'encryption' ? 'only opens invitations' : 'is retired';
  throw new TrustdeskError('KEY_UNSUITABLE', `The key ${key.fingerprint} of ${identity.name} ${why}.`);
}

/** The keys that could sign a token, best first: the newest signing key, and control keys last. */
export function signingKeys({ keys }: Identity): IdentityKey[] {
  const active = keys.filter(({ state }) => state === 'active').reverse();
  return [...active.filter(({ role }) => role === 'signing'), ...active.filter(({ role }) => role === 'control')];
}

/** Signs tokens for an identity, and journals each signature before anyone sees it. */
export async function jwsSigner(context: Context, identity: Identity, options: SignerOptions): Promise<JwsSigner> {
  const { algorithm, keyId, reason } = options;
  const key = keyId
    ? usableKey(identity, keyId)
    : signingKeys(identity).find((candidate) => !algorithm || candidate.algorithm === algorithm);
  if (!key) throw new TrustdeskError('KEY_UNSUITABLE', `${identity.name} has no ${algorithm ?? 'signing'} key in use.`);
  const keyring = workspaceKeyring(context);
  await keyring.load(key);
  const { did, name } = identity;
  return {
    did,
    kid: `${did}#${key.id}`,
    alg: key.algorithm,
    async sign(data) {
      assertMaySign(context, identity, options.kind === 'snapshot' ? 'snapshot' : undefined);
      assertPublishable('The token', Buffer.from(data).toString());
      // Asked for each time, so that a signer made before the lock is of no use after it.
      const signature = await (await keyring.load(key)).sign(data);
      const token = Buffer.concat([data, Buffer.from(`.${Buffer.from(signature).toString('base64url')}`)]);
      const signed = describeSigned(data);
      journal(context).record({
        kind: options.kind ?? signed.kind,
        signer: { did, name },
        keyId: key.id,
        what: options.what ?? signed.what,
        why: reason,
        digest: sha256(token),
      });
      return signature;
    },
  };
}

export function transactionKey(identity: Identity, keyId?: string): IdentityKey & { address: string } {
  const key = keyId
    ? usableKey(identity, keyId)
    : (activeKey(identity, 'control') ?? signingKeys(identity).find(({ address }) => address));
  if (key?.address) return { ...key, address: key.address };
  throw new TrustdeskError('KEY_UNSUITABLE', `${identity.name} has no secp256k1 key, which transactions need.`);
}

export async function transactionSigner(
  context: Context,
  identity: Identity,
  keyId?: string,
): Promise<TransactionSigner> {
  const key = transactionKey(identity, keyId);
  const keyring = workspaceKeyring(context);
  await keyring.load(key);
  return {
    address: key.address,
    keyId: key.id,
    async signDigest(digest) {
      assertMaySign(context, identity);
      return (await keyring.load(key)).signDigest(digest);
    },
  };
}

/** Opens the keys that an identity signs with, so that a job does not start and then stop for want of one. */
export async function ensureUnlocked(context: Context, identity: Identity): Promise<void> {
  for (const key of [activeKey(identity, 'control'), activeKey(identity, 'signing')]) {
    if (key) await workspaceKeyring(context).load(key);
  }
}
