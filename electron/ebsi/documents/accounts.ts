import { id as keccakOfText } from 'ethers/hash';
import { didKeyOf, jwkOfDidKey } from '@trust/did/key';
import { jwkOfPoint, pointOf } from '@trust/keys/jwk';
import { bytesOfHex, hexOf } from '@trust/records';

/** A party as Track and Trace's contract knows it. */
export interface DocumentAccount {
  /** As REST spells it, which for a did:key is always the `jwk_jcs-pub` form. */
  did: string;
  bytes: string;
  /** 0 for a did:ebsi, 1 for a did:key. */
  type: 0 | 1;
}

const POINT_BYTES = 64;

export function didOfAccount(account: string): string {
  const bytes = bytesOfHex(account);
  if (bytes.toString().startsWith('did:ebsi:')) return bytes.toString();
  return didKeyOf(jwkOfPoint('secp256k1', Buffer.concat([Buffer.of(4), bytes.subarray(-POINT_BYTES)])));
}

/** Undefined for a DID that cannot take part. A key goes without its `04`: with it, it would be another account. */
export async function accountOf(did: string): Promise<DocumentAccount | undefined> {
  if (did.startsWith('did:ebsi:')) return { did, bytes: hexOf(did), type: 0 };
  const jwk = did.startsWith('did:key:') ? await jwkOfDidKey(did).catch(() => undefined) : undefined;
  if (jwk?.crv !== 'secp256k1') return undefined;
  const bytes = `0x${pointOf(jwk).toString('hex', 1)}`;
  return { did: didOfAccount(bytes), bytes, type: 1 };
}

/** Of the text, even where that looks like hex. */
export const eventIdOf = (externalHash: string): string => keccakOfText(externalHash);
