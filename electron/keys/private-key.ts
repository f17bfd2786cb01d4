import { createECDH, createPrivateKey, createPublicKey, randomBytes, sign, type KeyObject } from 'node:crypto';
import { p256 } from '@noble/curves/nist.js';
import { secp256k1 } from '@noble/curves/secp256k1.js';
import { TrustdeskError } from '@shared/errors/index';
import type { KeyAlgorithm, PublicKeyJwk } from '@shared/identity';
import { pointOf, thumbprintOf } from '@trust/keys/jwk';
import { hexOf } from '@trust/records';
import type { DigestSignature, KeyHandle } from './key-handle';
import { keepSecret, revealSecret, type PrivateKeyJwk } from './secrets';

export type Curve = PublicKeyJwk['crv'];
export type { PrivateKeyJwk };

export const CURVES = { ES256: 'P-256', ES256K: 'secp256k1', EdDSA: 'Ed25519' } as const;
export const ALGORITHMS = { 'P-256': 'ES256', secp256k1: 'ES256K', Ed25519: 'EdDSA' } as const;

const SECRET_BYTES = 32;
// RFC 8410: the PKCS #8 structure that precedes an Ed25519 seed.
const ED25519_PKCS8_PREFIX = Buffer.from('302e020100300506032b657004220420', 'hex');

const base64url = (bytes: Uint8Array): string => Buffer.from(bytes).toString('base64url');

function isSecret(curve: Curve, secret: Uint8Array): boolean {
  if (secret.length !== SECRET_BYTES) return false;
  return curve === 'Ed25519' || (curve === 'P-256' ? p256 : secp256k1).utils.isValidSecretKey(secret);
}

function publicPointOf(curve: 'P-256' | 'secp256k1', secret: Uint8Array): Uint8Array {
  // Electron's BoringSSL has no secp256k1, so node:crypto is never asked for it.
  if (curve === 'secp256k1') return secp256k1.getPublicKey(secret, false);
  const exchange = createECDH('prime256v1');
  exchange.setPrivateKey(secret);
  return exchange.getPublicKey();
}

function publicJwkOf(curve: Curve, secret: Uint8Array): PublicKeyJwk {
  if (curve === 'Ed25519') {
    const key = createPrivateKey({ key: Buffer.concat([ED25519_PKCS8_PREFIX, secret]), format: 'der', type: 'pkcs8' });
    return { kty: 'OKP', crv: curve, x: String(createPublicKey(key).export({ format: 'jwk' }).x) };
  }
  return jwkOfPoint(curve, publicPointOf(curve, secret));
}

/** Points are uncompressed, as in SEC 1. */
export function jwkOfPoint(curve: 'P-256' | 'secp256k1', point: Uint8Array): PublicKeyJwk {
  return { kty: 'EC', crv: curve, x: base64url(point.subarray(1, 33)), y: base64url(point.subarray(33)) };
}

export function assertSignsTransactions({ algorithm }: KeyHandle, digest: Uint8Array): void {
  if (algorithm === 'ES256K' && digest.length === 32) return;
  throw new TrustdeskError('KEY_UNSUITABLE', 'A transaction needs a secp256k1 key and a 32-byte hash.');
}

/** A point that is not on the curve would give the private key away, bit by bit. */
export function assertAgreesWith({ algorithm }: KeyHandle, peer: PublicKeyJwk): void {
  if (algorithm === 'ES256' && peer.crv === 'P-256' && isPublicKey(peer)) return;
  throw new TrustdeskError('KEY_UNSUITABLE', 'Key agreement needs two keys on P-256.');
}

/** The secret is a private field, so neither JSON, `console.log` nor a structured clone can carry it away. */
export class PrivateKey implements KeyHandle {
  readonly exportable = true;
  readonly algorithm: KeyAlgorithm;
  /** Always derived from the secret, never taken on trust. */
  readonly publicJwk: PublicKeyJwk;
  readonly thumbprint: string;
  readonly #secret: Uint8Array;
  #keyObject: KeyObject | undefined;

  constructor(curve: Curve, secret: Uint8Array) {
    if (!isSecret(curve, secret)) {
      throw new TrustdeskError('KEY_IMPORT_INVALID', `This is not a ${curve} private key: 32 bytes within its range.`);
    }
    this.#secret = Uint8Array.from(secret);
    this.algorithm = ALGORITHMS[curve];
    this.publicJwk = publicJwkOf(curve, secret);
    this.thumbprint = thumbprintOf(this.publicJwk);
    keepSecret(this, { ...this.publicJwk, d: base64url(secret) });
  }

  static generate(algorithm: KeyAlgorithm): PrivateKey {
    for (;;) {
      const secret = randomBytes(SECRET_BYTES);
      if (isSecret(CURVES[algorithm], secret)) return new PrivateKey(CURVES[algorithm], secret);
    }
  }

  static fromJwk({ crv, d }: Pick<PrivateKeyJwk, 'crv' | 'd'>): PrivateKey {
    return new PrivateKey(crv, Buffer.from(d, 'base64url'));
  }

  sign(data: Uint8Array): Uint8Array {
    if (this.algorithm === 'ES256K') return secp256k1.sign(data, this.#secret, { prehash: true, lowS: true });
    const key = (this.#keyObject ??= createPrivateKey({ key: revealSecret(this), format: 'jwk' }));
    return sign(this.algorithm === 'ES256' ? 'sha256' : null, data, { key, dsaEncoding: 'ieee-p1363' });
  }

  signDigest(digest: Uint8Array): DigestSignature {
    assertSignsTransactions(this, digest);
    const bytes = secp256k1.sign(digest, this.#secret, { prehash: false, lowS: true, format: 'recovered' });
    return { yParity: bytes[0] === 1 ? 1 : 0, r: hexOf(bytes.subarray(1, 33)), s: hexOf(bytes.subarray(33)) };
  }

  deriveSecret(peer: PublicKeyJwk): Uint8Array {
    assertAgreesWith(this, peer);
    const exchange = createECDH('prime256v1');
    exchange.setPrivateKey(this.#secret);
    return exchange.computeSecret(pointOf(peer));
  }
}

/** Whether the coordinates are a point on the curve. */
export function isPublicKey(jwk: PublicKeyJwk): boolean {
  const { kty, crv, y } = jwk;
  if (crv === 'Ed25519') return kty === 'OKP' && y === undefined;
  return kty === 'EC' && (crv === 'P-256' ? p256 : secp256k1).utils.isValidPublicKey(pointOf(jwk), false);
}
