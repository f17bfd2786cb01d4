import { Buffer } from 'node:buffer';
import { orFault, orNothing } from '@shared/errors';
import { textOf } from '../json';
import { publicJwkOf } from '../keys/jwk';
import { fitsAlgorithm, importPublicKey, importWithNode, type PublicKey } from '../keys/public-key';
import type { PublicJwk } from '../records';
import { decodeBase64url, type Jws } from './decode';

function isSigned({ header: { alg, crit }, signingInput, signature }: Jws, verify: PublicKey['verify']): boolean {
  const bytes = decodeBase64url(signature);
  return typeof alg === 'string' && crit === undefined && !!bytes && verify(alg, Buffer.from(signingInput), bytes);
}

/** Whether this key signed these bytes. It says nothing of whose key it is, nor of the claims. */
export async function verifyJws(jws: Jws, jwk: PublicJwk): Promise<boolean> {
  const key = await orFault(importPublicKey(jwk), 'KEY_UNSUITABLE');
  return 'verify' in key && isSigned(jws, key.verify);
}

/** The same answer without waiting, for views. It knows only the keys that need no library loaded, as accreditors' are. */
export function isSignedWithNodeKey(jws: Jws, candidate: unknown): boolean {
  const jwk = orNothing(() => publicJwkOf(candidate));
  if (!jwk || !fitsAlgorithm(jwk, textOf(jws.header.alg) ?? '')) return false;
  return orNothing(() => isSigned(jws, importWithNode(jwk))) ?? false;
}
