import { hasCode } from '@shared/errors/index';
import { jwkOfMethod, keysOf } from '../did/document';
import { publicJwkOf } from '../keys/jwk';
import { importPublicKey, type PublicKey } from '../keys/public-key';
import type { DidDocument, PublicJwk, Relationship, VerificationMethod } from '../records';
import { readDateTime } from '../time';
import { wordsOf, type Words } from '../words';

export type LoadedKey =
  | { jwk: PublicJwk; publicKey: PublicKey; /** Equal for equal keys. */ identity: string }
  | { jwk?: undefined; problem: Words; isUnsupported: boolean };

export interface SignerKey {
  /** What follows `#` in its id. Undefined where any `kid` of the signer stands for it. */
  fragment?: string;
  relationships: readonly Relationship[];
  /** From this second on it may sign nothing. */
  endsAt?: number;
  revokedSince?: VerificationMethod['revokedSince'];
  load(): Promise<LoadedKey>;
}

export const SIGNING: readonly Relationship[] = ['authentication', 'assertionMethod'];

/** Importing costs as much as verifying, so it is done on first use, and once. */
export function signerKey(
  fragment: string | undefined,
  relationships: readonly Relationship[],
  readJwk: () => PublicJwk | Promise<PublicJwk>,
): SignerKey {
  let loading: Promise<LoadedKey> | undefined;

  return { fragment, relationships, load: () => (loading ??= load(readJwk)) };
}

async function load(readJwk: () => PublicJwk | Promise<PublicJwk>): Promise<LoadedKey> {
  try {
    const jwk = publicJwkOf(await readJwk());
    return { jwk, publicKey: await importPublicKey(jwk), identity: JSON.stringify(jwk) };
  } catch (error) {
    if (!hasCode(error, 'KEY_UNSUITABLE', 'DID_MALFORMED', 'DID_METHOD_UNSUPPORTED')) throw error;
    return { problem: wordsOf(error), isUnsupported: error.code === 'DID_METHOD_UNSUPPORTED' };
  }
}

/** A document's own keys. One that it lists under another DID is not the signer's. */
export function signerKeysOf(document: DidDocument): SignerKey[] {
  const prefix = `${document.id}#`;
  return keysOf(document)
    .filter(({ id }) => id.startsWith(prefix) || id === document.id)
    .map(({ id, method, relationships }) => ({
      ...signerKey(id.slice(prefix.length), relationships, () => jwkOfMethod(method)),
      endsAt: endOf(method),
      revokedSince: method.revokedSince,
    }));
}

/** Controlled Identifiers 1.0, 2.2. A date that cannot be read has passed. */
function endOf({ revoked, expires }: VerificationMethod): number {
  return Math.min(...[revoked, expires].map((date) => (date ? (readDateTime(date)?.seconds ?? -Infinity) : Infinity)));
}
