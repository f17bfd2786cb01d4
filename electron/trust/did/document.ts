import { TrustdeskError } from '@shared/errors/index';
import { decodeBase58 } from '../base58';
import { isObject, listOf } from '../json';
import { publicJwkOf } from '../keys/jwk';
import { decodeMultikey, jwkOfMultikey, type RawKeyType } from '../keys/multikey';
import {
  RELATIONSHIPS,
  type DidDocument,
  type PublicJwk,
  type Relationship,
  type VerificationMethod,
} from '../records';

export const DID_CONTEXTS = ['https://www.w3.org/ns/did/v1', 'https://w3id.org/security/suites/jws-2020/v1'];

export interface ListedKey {
  /** `<did>#<fragment>`, also where the document spells it relatively. */
  id: string;
  method: VerificationMethod;
  relationships: Relationship[];
}

/** Every key in a document, with what it may be used for. Documents come from strangers, so nothing is assumed. */
export function keysOf(document: DidDocument): ListedKey[] {
  const keys = new Map<string, ListedKey>();
  const absolute = (id: string) => (id.startsWith('did:') ? id : `${document.id}#${id.replace(/^#/, '')}`);
  const list = (entry: unknown): ListedKey | undefined => {
    if (!isObject(entry) || typeof entry.id !== 'string') return undefined;
    const key = { id: absolute(entry.id), method: entry as unknown as VerificationMethod, relationships: [] };
    // A second key under one id must not inherit what the first may do, nor lend it anything.
    const first = keys.get(key.id);
    if (first) return JSON.stringify(first.method) === JSON.stringify(entry) ? first : undefined;
    keys.set(key.id, key);
    return key;
  };

  listOf(document.verificationMethod).forEach(list);
  for (const relationship of RELATIONSHIPS) {
    for (const entry of listOf(document[relationship])) {
      const key = typeof entry === 'string' ? keys.get(absolute(entry)) : list(entry);
      key?.relationships.push(relationship);
    }
  }
  return [...keys.values()];
}

export function keysFor(document: DidDocument, relationship: Relationship): ListedKey[] {
  return keysOf(document).filter(({ relationships }) => relationships.includes(relationship));
}

const RAW_KEY_TYPES = new Map<string, RawKeyType>([
  ['Ed25519VerificationKey2018', 'Ed25519'],
  ['Ed25519VerificationKey2020', 'Ed25519'],
  ['EcdsaSecp256k1VerificationKey2019', 'secp256k1'],
  ['Secp256k1VerificationKey2018', 'secp256k1'],
  ['EcdsaSecp256r1VerificationKey2019', 'P-256'],
]);

/** Reads a key given as a JWK, in multibase or in base58. */
export async function jwkOfMethod(method: VerificationMethod): Promise<PublicJwk> {
  const { publicKeyJwk, publicKeyMultibase, publicKeyBase58 } = method;
  if (publicKeyJwk) return publicJwkOf(publicKeyJwk);
  const multibase = typeof publicKeyMultibase === 'string' ? publicKeyMultibase : undefined;
  const base58 = typeof publicKeyBase58 === 'string' ? publicKeyBase58 : multibase?.slice(1);
  const bytes = base58 === undefined ? undefined : decodeBase58(base58);
  const type = RAW_KEY_TYPES.get(method.type);
  // Older documents put the bare key in multibase, with no multicodec before it.
  if (type && bytes && [32, 33, 65].includes(bytes.length)) return jwkOfMultikey({ type, bytes });
  if (multibase) return jwkOfMultikey(decodeMultikey(multibase));
  throw new TrustdeskError('DID_METHOD_UNSUPPORTED', 'The key is not given as a JWK, in multibase or in base58.');
}
