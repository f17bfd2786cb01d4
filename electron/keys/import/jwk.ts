import { z } from 'zod';
import { PrivateKey } from '../private-key';
import { notImportable, SUPPORTED_CURVES } from './found-keys';

export const AnyJwk = z.object({
  kty: z.string(),
  crv: z.string().optional(),
  d: z.string().optional(),
  x: z.string().optional(),
  y: z.string().optional(),
  kid: z.string().optional(),
});
export type AnyJwk = z.infer<typeof AnyJwk>;

const numberOf = (encoded: string): bigint => BigInt(`0x0${Buffer.from(encoded, 'base64url').toString('hex')}`);

function curveOf({ crv }: AnyJwk) {
  // Early libraries wrote secp256k1 as P-256K.
  if (crv === 'P-256K') return 'secp256k1';
  return crv === 'P-256' || crv === 'secp256k1' || crv === 'Ed25519' ? crv : undefined;
}

export const isSupportedJwk = (jwk: AnyJwk): boolean => curveOf(jwk) !== undefined;

export function readJwk(jwk: AnyJwk): PrivateKey {
  const curve = curveOf(jwk);
  if (!curve) throw notImportable(`The JWK holds another kind of key. ${SUPPORTED_CURVES}.`);
  if (!jwk.d) throw notImportable('The JWK is a public key: it has no "d".');
  const secret = Buffer.from(jwk.d, 'base64url');
  // Some libraries leave out leading zeros. The public part then shows whether that is all that is missing.
  const zeros = curve !== 'Ed25519' && jwk.x ? Math.max(0, 32 - secret.length) : 0;
  const key = new PrivateKey(curve, Buffer.concat([Buffer.alloc(zeros), secret]));
  for (const member of ['x', 'y'] as const) {
    const stated = jwk[member];
    if (stated !== undefined && numberOf(stated) !== numberOf(key.publicJwk[member] ?? '')) {
      throw notImportable(`The JWK's "${member}" does not belong to its "d", so one of them was copied wrongly.`);
    }
  }
  return key;
}
