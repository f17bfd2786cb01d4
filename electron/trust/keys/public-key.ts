import { Buffer } from 'node:buffer';
import { constants, createHash, createPublicKey, verify, type KeyObject } from 'node:crypto';
import { TrustdeskError } from '@shared/errors/index';
import type { PublicJwk } from '../records';
import { says, WordedError } from '../words';
import { pointOf, publicJwkOf } from './jwk';
import { loadSecp256k1 } from './secp256k1';

const RSA_BITS = { least: 2048, most: 16_384 };

interface Algorithm {
  keyType: string;
  /** ISO 18013-5 also uses the ES algorithms with the brainpool curve of their size. */
  otherKeyType?: string;
  hash?: string;
  /** In bytes. RSA's follows its key. */
  signatureLength?: number;
}

export const ALGORITHMS = new Map<string, Algorithm>([
  ['ES256', { keyType: 'P-256', otherKeyType: 'brainpoolP256r1', hash: 'sha256', signatureLength: 64 }],
  ['ES256K', { keyType: 'secp256k1', hash: 'sha256', signatureLength: 64 }],
  ['ES384', { keyType: 'P-384', otherKeyType: 'brainpoolP384r1', hash: 'sha384', signatureLength: 96 }],
  ['ES512', { keyType: 'P-521', hash: 'sha512', signatureLength: 132 }],
  ['ESB256', { keyType: 'brainpoolP256r1', signatureLength: 64 }],
  ['ESB384', { keyType: 'brainpoolP384r1', signatureLength: 96 }],
  ['ESB512', { keyType: 'brainpoolP512r1', signatureLength: 128 }],
  ['EdDSA', { keyType: 'Ed25519', signatureLength: 64 }],
  ['Ed25519', { keyType: 'Ed25519', signatureLength: 64 }],
  ['RS256', { keyType: 'RSA', hash: 'sha256' }],
  ['RS384', { keyType: 'RSA', hash: 'sha384' }],
  ['RS512', { keyType: 'RSA', hash: 'sha512' }],
  ['PS256', { keyType: 'RSA', hash: 'sha256' }],
  ['PS384', { keyType: 'RSA', hash: 'sha384' }],
  ['PS512', { keyType: 'RSA', hash: 'sha512' }],
]);

const BRAINPOOL_CURVES = ['brainpoolP256r1', 'brainpoolP384r1', 'brainpoolP512r1'] as const;

export interface PublicKey {
  /** False too when the algorithm does not fit the key. */
  verify(alg: string, data: Uint8Array, signature: Uint8Array): boolean;
}

export function keyTypeOf({ kty, crv }: PublicJwk): string {
  return kty === 'RSA' ? kty : String(crv);
}

export function fitsAlgorithm(jwk: PublicJwk, alg: string): boolean {
  const algorithm = ALGORITHMS.get(alg);
  const type = keyTypeOf(jwk);
  return algorithm?.keyType === type || algorithm?.otherKeyType === type;
}

/** Throws `KEY_UNSUITABLE`. Importing costs about as much as verifying, so keep the result. */
export async function importPublicKey(candidate: PublicJwk): Promise<PublicKey> {
  const jwk = publicJwkOf(candidate);
  const check = await importerOf(jwk)(jwk);
  return {
    verify(alg, data, signature) {
      try {
        return fitsAlgorithm(jwk, alg) && check(alg, data, signature);
      } catch {
        // Libraries throw for a signature whose numbers are out of range.
        return false;
      }
    },
  };
}

function importerOf({ kty, crv }: PublicJwk): (jwk: PublicJwk) => PublicKey['verify'] | Promise<PublicKey['verify']> {
  if (kty === 'EC' && crv === 'secp256k1') return importSecp256k1;
  const brainpool = kty === 'EC' && BRAINPOOL_CURVES.find((name) => name === crv);
  return brainpool ? (jwk) => importBrainpool(jwk, brainpool) : importWithNode;
}

/** Electron's BoringSSL lacks these curves. Each hashes with the SHA-2 of its own size. */
async function importBrainpool(jwk: PublicJwk, name: (typeof BRAINPOOL_CURVES)[number]): Promise<PublicKey['verify']> {
  const curve = (await import('@noble/curves/misc.js'))[name];
  const point = orUnsuitable(() => curve.Point.fromBytes(pointOf(jwk)).toBytes(false));
  return (_alg, data, signature) => curve.verify(signature, data, point, { lowS: false });
}

async function importSecp256k1(jwk: PublicJwk): Promise<PublicKey['verify']> {
  const curve = await loadSecp256k1();
  const point = orUnsuitable(() => curve.decompress(pointOf(jwk)));
  return (_alg, data, signature) => curve.verify(signature, createHash('sha256').update(data).digest(), point);
}

export function importWithNode(jwk: PublicJwk): PublicKey['verify'] {
  const key = orUnsuitable(() => createPublicKey({ key: { ...jwk }, format: 'jwk' }));
  if (jwk.kty === 'OKP') {
    refuseSmallOrder(jwk);
    return (_alg, data, signature) => verify(null, data, key, signature);
  }
  if (jwk.kty === 'EC') {
    const options = { key, dsaEncoding: 'ieee-p1363' } as const;
    return (alg, data, signature) => verify(ALGORITHMS.get(alg)?.hash, data, options, signature);
  }
  refuseWeakRsa(key);
  const pss = { key, padding: constants.RSA_PKCS1_PSS_PADDING, saltLength: constants.RSA_PSS_SALTLEN_DIGEST };
  return (alg, data, signature) => verify(ALGORITHMS.get(alg)?.hash, data, alg.startsWith('PS') ? pss : key, signature);
}

function refuseWeakRsa(key: KeyObject): void {
  const { modulusLength: bits = 0, publicExponent = 0n } = key.asymmetricKeyDetails ?? {};
  if (bits < RSA_BITS.least || bits > RSA_BITS.most) {
    const range = `${RSA_BITS.least} to ${RSA_BITS.most}`;
    throw new WordedError('KEY_UNSUITABLE', says`The RSA key has ${{ found: bits }} bits, and ${range} are accepted.`);
  }
  if (publicExponent < 3n) throw new TrustdeskError('KEY_UNSUITABLE', 'Anyone can sign for this RSA key.');
}

// The y coordinates of Ed25519's points of order 1, 2, 4 and 8, and their unreduced spellings. OpenSSL accepts them.
const SMALL_ORDER = new Set([
  '00'.repeat(32),
  `01${'00'.repeat(31)}`,
  '26e8958fc2b227b045c3f489f2ef98f0d5dfac05d3c63339b13802886d53fc05',
  'c7176a703d4dd84fba3c0b760d10670f2a2053fa2c39ccc64ec7fd7792ac037a',
  ...['ec', 'ed', 'ee'].map((low) => `${low}${'ff'.repeat(30)}7f`),
]);

function refuseSmallOrder({ crv, x = '' }: PublicJwk): void {
  if (crv !== 'Ed25519') return;
  const y = Buffer.from(x, 'base64url');
  y[31] = (y[31] ?? 0) & 0x7f;
  if (SMALL_ORDER.has(y.toString('hex'))) {
    throw new TrustdeskError('KEY_UNSUITABLE', 'Anyone can sign for this Ed25519 key.');
  }
}

export function orUnsuitable<Result>(read: () => Result): Result {
  try {
    return read();
  } catch (cause) {
    throw new TrustdeskError('KEY_UNSUITABLE', 'The key is not a valid public key of its type.', { cause });
  }
}
