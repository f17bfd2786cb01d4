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

const BASE58_DID = /^did:ebsi:z[1-9A-HJ-NP-Za-km-z]+$/;
const FIRST_LEGAL_ENTITY = createEbsiDid(Buffer.alloc(16, 0));
const LAST_LEGAL_ENTITY = createEbsiDid(Buffer.alloc(16, 0xff));

/** Only these can be in a registry. Base58 sorts as its numbers do, which spares decoding it. */
export function isLegalEntityDid(did: string): boolean {
  const isInRange =
    did.length === FIRST_LEGAL_ENTITY.length
      ? did >= FIRST_LEGAL_ENTITY
      : did.length === LAST_LEGAL_ENTITY.length && did <= LAST_LEGAL_ENTITY && did[PREFIX.length] !== '1';
  return isInRange && BASE58_DID.test(did);
}

export function parseEbsiDid(did: string): EbsiDid | undefined {
  if (isLegalEntityDid(did)) return { kind: 'legal-entity' };
  const bytes = did.startsWith(PREFIX) && did.length < 64 ? decodeBase58(did.slice(PREFIX.length)) : undefined;
  if (bytes?.length === 33 && bytes[0] === 2) {
    return { kind: 'legacy-person', thumbprint: bytes.toString('base64url', 1) };
  }
  return undefined;
}
