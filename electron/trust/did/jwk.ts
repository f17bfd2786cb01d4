import { TrustdeskError } from '@shared/errors/index';
import { isObject } from '../json';
import { readJsonPart } from '../jws/decode';
import { encodeJsonPart } from '../jws/sign';
import { publicJwkOf } from '../keys/jwk';
import type { PublicJwk } from '../records';

const PREFIX = 'did:jwk:';

/** Its one key is `<did>#0`. */
export function didJwkOf(jwk: PublicJwk): string {
  return PREFIX + encodeJsonPart(publicJwkOf(jwk));
}

export function jwkOfDidJwk(did: string): PublicJwk {
  const jwk = readJsonPart(did.slice(PREFIX.length).replace(/(=|%3D){1,2}$/, ''));
  if (!isObject(jwk)) throw new TrustdeskError('DID_MALFORMED', 'It is not a JWK in base64url.');
  if ('d' in jwk) throw new TrustdeskError('DID_MALFORMED', 'It holds a private key, so anyone can sign for it.');
  return jwk.use === 'enc' ? { ...publicJwkOf(jwk), use: 'enc' } : publicJwkOf(jwk);
}
