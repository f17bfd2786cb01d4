import { Buffer } from 'node:buffer';
import { createPublicKey, ECDH } from 'node:crypto';
import { orNothing } from '@shared/errors';
import { TrustdeskError } from '@shared/errors/index';
import { decodeBase58, encodeBase58 } from '../base58';
import { parseJson } from '../json';
import type { PublicJwk } from '../records';
import { says, WordedError } from '../words';
import { canonicalJwk, jwkOfPoint, pointOf, publicJwkOf } from './jwk';
import { keyTypeOf, orUnsuitable } from './public-key';
import { loadSecp256k1 } from './secp256k1';

export type RawKeyType = 'Ed25519' | 'secp256k1' | 'P-256' | 'P-384' | 'P-521' | 'RSA';

export type Multikey = { jwk: PublicJwk } | { type: RawKeyType; bytes: Uint8Array };

// Multicodec numbers, as varints.
const JWK_JCS = Buffer.from('d1d603', 'hex');
const CODECS: { type: RawKeyType; prefix: Buffer; lengths?: number[] }[] = [
  { type: 'Ed25519', prefix: Buffer.from('ed01', 'hex'), lengths: [32] },
  { type: 'secp256k1', prefix: Buffer.from('e701', 'hex'), lengths: [33, 65] },
  { type: 'P-256', prefix: Buffer.from('8024', 'hex'), lengths: [33, 65] },
  { type: 'P-384', prefix: Buffer.from('8124', 'hex'), lengths: [49, 97] },
  { type: 'P-521', prefix: Buffer.from('8224', 'hex'), lengths: [67, 133] },
  { type: 'RSA', prefix: Buffer.from('8524', 'hex') },
];
const OPENSSL_CURVES = { 'P-256': 'prime256v1', 'P-384': 'secp384r1', 'P-521': 'secp521r1' };
const UNSUPPORTED_CODECS = new Map([
  ['ea01', 'BLS12-381'],
  ['eb01', 'BLS12-381'],
  ['ee01', 'BLS12-381'],
  ['ec01', 'X25519'],
  ['8324', 'Ed448'],
  ['8624', 'SM2'],
]);

/** Reads `z…`, as in a did:key or a `publicKeyMultibase`. */
export function decodeMultikey(multibase: string): Multikey {
  const bytes = multibase.startsWith('z') ? decodeBase58(multibase.slice(1)) : undefined;
  if (!bytes) throw new TrustdeskError('DID_MALFORMED', 'Its key is not "z" followed by base58.');
  const startsWith = (prefix: Buffer) => prefix.equals(bytes.subarray(0, prefix.length));
  if (startsWith(JWK_JCS)) return { jwk: readCanonicalJwk(bytes.toString('utf8', JWK_JCS.length)) };

  const codec = CODECS.find(({ prefix }) => startsWith(prefix));
  if (!codec) {
    const name = UNSUPPORTED_CODECS.get(bytes.toString('hex', 0, 2));
    if (name) throw new WordedError('DID_METHOD_UNSUPPORTED', says`Its key type, ${{ name }}, is not supported.`);
    throw new TrustdeskError('DID_MALFORMED', 'It holds no known kind of key, and may be cut off.');
  }
  const key = bytes.subarray(codec.prefix.length);
  if (codec.lengths?.includes(key.length) === false) {
    throw new WordedError('DID_MALFORMED', says`Its ${{ name: codec.type }} key has the wrong length.`);
  }
  return { type: codec.type, bytes: key };
}

// One key must have one DID, so any other spelling is refused.
function readCanonicalJwk(text: string): PublicJwk {
  const jwk = orNothing(() => publicJwkOf(parseJson(text)));
  if (jwk && JSON.stringify(jwk) === text) return jwk;
  throw new TrustdeskError('DID_MALFORMED', 'Its JWK is not the required members alone, sorted and without spaces.');
}

export async function jwkOfMultikey(key: Multikey): Promise<PublicJwk> {
  if ('jwk' in key) return key.jwk;
  const { type, bytes } = key;
  if (type === 'Ed25519') return { crv: type, kty: 'OKP', x: Buffer.from(bytes).toString('base64url') };
  if (type === 'secp256k1') {
    const curve = await loadSecp256k1();
    return orUnsuitable(() => jwkOfPoint(type, curve.decompress(bytes)));
  }
  return orUnsuitable(() => {
    if (type === 'RSA') {
      const rsa = createPublicKey({ key: Buffer.from(bytes), format: 'der', type: 'pkcs1' });
      return publicJwkOf(rsa.export({ format: 'jwk' }));
    }
    return jwkOfPoint(type, ECDH.convertKey(bytes, OPENSSL_CURVES[type]) as Buffer);
  });
}

export function encodeJcsMultikey(jwk: PublicJwk): string {
  return `z${encodeBase58(Buffer.concat([JWK_JCS, Buffer.from(canonicalJwk(jwk))]))}`;
}

export function encodePlainMultikey(jwk: PublicJwk): string {
  const codec = CODECS.find(({ type }) => type === keyTypeOf(jwk));
  if (!codec) throw new TrustdeskError('KEY_UNSUITABLE', 'This type of key has no multicodec.');
  return `z${encodeBase58(Buffer.concat([codec.prefix, rawBytesOf(jwk)]))}`;
}

/** Whether two spellings are one key. A key that is marked for encryption alone is the same as no other. */
export function isSameMultikey(one: Multikey, other: Multikey): boolean {
  const [a, b] = [one, other].map((key) => orNothing(() => compactOf(key)));
  return a !== undefined && a === b;
}

function compactOf(key: Multikey): string | undefined {
  if ('jwk' in key)
    return key.jwk.use === 'enc' ? undefined : `${keyTypeOf(key.jwk)} ${rawBytesOf(key.jwk).toString('hex')}`;
  const { type, bytes } = key;
  const isUncompressed = type !== 'Ed25519' && bytes[0] === 4;
  return isUncompressed ? compactOf({ jwk: jwkOfPoint(type, bytes) }) : `${type} ${Buffer.from(bytes).toString('hex')}`;
}

function rawBytesOf(jwk: PublicJwk): Buffer {
  if (jwk.kty === 'RSA') {
    return createPublicKey({ key: { ...publicJwkOf(jwk) }, format: 'jwk' }).export({ format: 'der', type: 'pkcs1' });
  }
  const x = Buffer.from(jwk.x ?? '', 'base64url');
  if (jwk.kty === 'OKP') return x;
  const yIsOdd = (pointOf(jwk).at(-1) ?? 0) & 1;
  return Buffer.concat([Buffer.of(2 + yIsOdd), x]);
}
