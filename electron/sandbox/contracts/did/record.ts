import { messageOf } from '@shared/errors/index';
import type { DidDocument } from '@trust/records';
import { bytesOf } from '../../chain/call';
import { badRequest } from '../../problem';

export const DID_CONTEXT = 'https://www.w3.org/ns/did/v1';
export const PLAIN_BASE_DOCUMENT = JSON.stringify({
  '@context': [DID_CONTEXT, 'https://w3id.org/security/suites/jws-2020/v1'],
});

export interface StoredKey {
  id: string;
  /** Hex of the uncompressed point for secp256k1, else of the JWK's text. */
  publicKey: string;
  isSecp256k1: boolean;
  revoked?: boolean;
  /** The Ethereum address that maps to this key, in lower case, for as long as one does. */
  address?: string;
}

export interface Relationship {
  name: string;
  keyId: string;
  notBefore: number;
  notAfter: number;
}

/** What the DID Registry stores for one DID. Dates belong to relationships, not to keys. */
export interface DidRecord {
  baseDocument: string;
  controllers: string[];
  keys: StoredKey[];
  relationships: Relationship[];
}

export const NOT_A_POINT = 'The public key must be secp256k1 uncompressed (64 bytes or 65 bytes with 0x04 prefix)';

export const isPoint = (publicKey: string): boolean => /^0x(04)?[0-9a-f]{128}$/i.test(publicKey);

export function jwkOfPoint(publicKey: string) {
  const point = bytesOf(publicKey).subarray(-64);
  const [x, y] = [point.subarray(0, 32).toString('base64url'), point.subarray(32).toString('base64url')];
  return { kty: 'EC', crv: 'secp256k1', x, y };
}

function parseStored(text: string, did: string, what: string): object {
  try {
    return JSON.parse(text) as object;
  } catch (error) {
    throw badRequest(`Identifier ${did} contains an invalid ${what}. ${messageOf(error)}`);
  }
}

export function jwkOf(did: string, { publicKey, isSecp256k1 }: Pick<StoredKey, 'publicKey' | 'isSecp256k1'>): object {
  if (isSecp256k1) return jwkOfPoint(publicKey);
  return parseStored(bytesOf(publicKey).toString(), did, 'public key in a verification method');
}

/** Today's record, showing only the keys that have a relationship at that time (in seconds). */
export function documentAt(did: string, record: DidRecord, time: number): DidDocument {
  const live = record.relationships
    .filter(({ notBefore, notAfter }) => notBefore <= time && time <= notAfter)
    .sort((a, b) => Number(a.name === 'capabilityInvocation') - Number(b.name === 'capabilityInvocation'));
  const relationships: Record<string, string[]> = {};
  for (const { name, keyId } of live) (relationships[name] ??= []).push(`${did}#${keyId}`);
  const keys = [...new Set(live.map(({ keyId }) => keyId))].flatMap((id) => record.keys.filter((key) => key.id === id));
  return {
    ...parseStored(record.baseDocument, did, 'base document'),
    id: did,
    controller: record.controllers,
    verificationMethod: keys.map((key) => ({
      id: `${did}#${key.id}`,
      type: 'JsonWebKey2020',
      controller: did,
      publicKeyJwk: jwkOf(did, key),
    })),
    ...relationships,
  } as DidDocument;
}
