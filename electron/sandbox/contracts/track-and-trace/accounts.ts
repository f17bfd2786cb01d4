import { didKeyOf, jwkOfDidKey } from '@trust/did/key';
import { pointOf } from '@trust/keys/jwk';
import { bytesOf, hexOf } from '../../chain/call';
import { jwkOfPoint } from '../did/record';

/** By their numbers in the contract. */
export const DID_EBSI = 0;
const DID_KEY = 1;

/** An account is hex: the text of a did:ebsi, or the secp256k1 point of a did:key. */
export const typeOfAccount = (account: string): number =>
  bytesOf(account).toString().startsWith('did:ebsi:') ? DID_EBSI : DID_KEY;

export function didOfAccount(account: string): string {
  return typeOfAccount(account) === DID_EBSI ? bytesOf(account).toString() : didKeyOf(jwkOfPoint(account));
}

/** A did:key is looked up by its 64-byte form only, although the contract also takes the 65-byte one. */
export async function accountOfDid(did: string): Promise<string | undefined> {
  if (did.startsWith('did:ebsi:')) return hexOf(did);
  const jwk = did.startsWith('did:key:') ? await jwkOfDidKey(did).catch(() => undefined) : undefined;
  return jwk?.crv === 'secp256k1' ? hexOf(pointOf(jwk).subarray(1)) : undefined;
}
