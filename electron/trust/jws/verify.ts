import { Buffer } from 'node:buffer';
import { hasCode } from '@shared/errors/index';
import { publicJwkOf } from '../keys/jwk';
import { fitsAlgorithm, importPublicKey, importWithNode } from '../keys/public-key';
import type { PublicJwk } from '../records';
import { decodeBase64url, type Jws } from './decode';

/** Whether this key signed these bytes. It says nothing of whose key it is, nor of the claims. */
export async function verifyJws(jws: Jws, jwk: PublicJwk): Promise<boolean> {
  const { alg, crit } = jws.header;
  const signature = decodeBase64url(jws.signature);
  if (typeof alg !== 'string' || crit !== undefined || !signature) return false;
  try {
    return (await importPublicKey(jwk)).verify(alg, Buffer.from(jws.signingInput), signature);
  } catch (error) {
    if (hasCode(error, 'KEY_UNSUITABLE')) return false;
    throw error;
  }
}

/** The same answer without waiting, for views. It knows only the keys that need no library loaded, as accreditors' are. */
export function isSignedWithNodeKey(jws: Jws, candidate: unknown): boolean {
  const { alg, crit } = jws.header;
  const signature = decodeBase64url(jws.signature);
  if (typeof alg !== 'string' || crit !== undefined || !signature) return false;
  try {
    const jwk = publicJwkOf(candidate);
    return fitsAlgorithm(jwk, alg) && importWithNode(jwk)(alg, Buffer.from(jws.signingInput), signature);
  } catch {
    return false;
  }
}
