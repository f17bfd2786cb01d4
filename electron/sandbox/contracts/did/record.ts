import { bytesOf } from '../../chain/call';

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
