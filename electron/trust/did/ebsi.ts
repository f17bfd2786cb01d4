import { Buffer } from 'node:buffer';
import { randomBytes } from 'node:crypto';
import { decodeBase58, encodeBase58 } from '../base58';
import { thumbprintOf } from '../keys/jwk';
import type { PublicJwk } from '../records';

const PREFIX = 'did:ebsi:z';

export type EbsiDid = { kind: 'legal-entity' } | { kind: 'legacy-person'; thumbprint: string };

/** A legal entity's DID, from 16 random bytes. */
export function createEbsiDid(subject: Uint8Array = randomBytes(16)): string {
  return PREFIX + encodeBase58(Buffer.concat([Buffer.of(1), subject]));
}

export function legacyDidOf(jwk: PublicJwk): string {
  return PREFIX + encodeBase58(Buffer.concat([Buffer.of(2), Buffer.from(thumbprintOf(jwk), 'base64url')]));
}

export function parseEbsiDid(did: string): EbsiDid | undefined {
  const bytes = did.startsWith(PREFIX) && did.length < 64 ? decodeBase58(did.slice(PREFIX.length)) : undefined;
  if (bytes?.length === 17 && bytes[0] === 1) return { kind: 'legal-entity' };
  if (bytes?.length === 33 && bytes[0] === 2) {
    return { kind: 'legacy-person', thumbprint: bytes.toString('base64url', 1) };
  }
  return undefined;
}

/** Only these can be in a registry. */
export function isLegalEntityDid(did: string): boolean {
  return parseEbsiDid(did)?.kind === 'legal-entity';
}
