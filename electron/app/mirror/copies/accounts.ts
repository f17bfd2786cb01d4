import { LRUCache } from 'lru-cache';
import { service, type Context, type Task } from '@app/workspace/context';
import { listIdentities } from '@app/workspace/stores/identities';
import { orNothing } from '@shared/errors';
import type { Account } from '@shared/timestamps';
import { keysFor } from '@trust/did/document';
import { isLegalEntityDid } from '@trust/did/ebsi';
import { addressOf } from '@trust/keys/address';
import { publicJwkOf } from '@trust/keys/jwk';
import type { DidDocument } from '@trust/records';
import { ebsiReader } from '../clients';
import { named } from '../names/named';
import { copyTable } from './copy-table';

/** By address, a DID that the key has named in a timestamp, and whose document lists the key. */
const holderCopies = copyTable<string>('timestamp', 'holder');

const recentlyAsked = service(() => new LRUCache<string, Promise<string[]>>({ max: 1000, ttl: 10_000 }));

/** The addresses that may write for a DID. */
export function controlAddresses(document: DidDocument | undefined): string[] {
  return (document ? keysFor(document, 'capabilityInvocation') : [])
    .filter(({ method }) => method.publicKeyJwk?.crv === 'secp256k1')
    .flatMap(({ method }) => orNothing(() => addressOf(publicJwkOf(method.publicKeyJwk)).toLowerCase()) ?? []);
}

function addressesAt(context: Context, did: string, validAt: string, { signal }: Task): Promise<string[]> {
  const cache = recentlyAsked(context);
  const key = `${did} ${validAt}`;
  const asked = cache.get(key) ?? ebsiReader(context).didDocument(did, { validAt, signal }).then(controlAddresses);
  cache.set(key, asked);
  asked.catch(() => cache.delete(key));
  return asked;
}

export function ownAddresses(context: Context): Map<string, string> {
  return new Map(
    listIdentities(context).flatMap(({ did, keys }) =>
      keys.flatMap(({ address }) => (address ? [[address.toLowerCase(), did] as const] : [])),
    ),
  );
}

/**
 * Both must agree: a key can name any DID, and a DID can list any public key. The document is that of the time of
 * signing, so a key that was rotated since still counts, and one that had been revoked does not.
 */
export async function confirmSigner(
  context: Context,
  { address, claimed, at }: { address: string; claimed: string | undefined; at: string },
  task: Task,
): Promise<string | undefined> {
  if (!claimed || !isLegalEntityDid(claimed)) return undefined;
  if (!(await addressesAt(context, claimed, at, task)).includes(address)) return undefined;
  rememberHolder(context, address, claimed);
  return claimed;
}

export function rememberHolder(context: Context, address: string, did: string): void {
  holderCopies(context).put(address, did, context.now());
}

export interface Accounts {
  /** For a timestamp, whose signer was confirmed or not when it was read. */
  signer(address: string, did: string | undefined): Account;
  owner(address: string): Account;
}

export function accountsOf(context: Context): Accounts {
  const own = ownAddresses(context);
  const signer = (address: string, did = own.get(address)): Account => ({ address, ...(did && named(context, did)) });
  return { signer, owner: (address) => signer(address, own.get(address) ?? holderCopies(context).get(address)?.value) };
}
