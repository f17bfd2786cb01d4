import { decodeMultikey, encodeJcsMultikey, encodePlainMultikey, jwkOfMultikey } from '../keys/multikey';
import type { PublicJwk } from '../records';

const PREFIX = 'did:key:';

/** EBSI's libraries resolve `jwk_jcs-pub` only; most others resolve `plain` only. */
export function didKeyOf(jwk: PublicJwk, codec: 'jwk_jcs-pub' | 'plain' = 'jwk_jcs-pub'): string {
  return PREFIX + (codec === 'plain' ? encodePlainMultikey(jwk) : encodeJcsMultikey(jwk));
}

/** The `kid` of a did:key's one key. */
export function didKeyUrl(did: string): string {
  return `${did}#${did.slice(PREFIX.length)}`;
}

export async function jwkOfDidKey(did: string): Promise<PublicJwk> {
  return jwkOfMultikey(decodeMultikey(did.slice(PREFIX.length)));
}
