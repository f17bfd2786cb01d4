import { createECDH, createHash, createPrivateKey, sign, type KeyObject } from 'node:crypto';
import secp256k1 from 'secp256k1';
import { jwkOfPoint, thumbprintOf } from '@trust/keys/jwk';
import type { PublicJwk } from '@trust/records';

export type Curve = 'P-256' | 'secp256k1';

export const digestOf = (data: string | Uint8Array): Buffer => createHash('sha256').update(data).digest();

function pointOf(curve: Curve, secret: Buffer): Uint8Array {
  if (curve === 'secp256k1') return secp256k1.publicKeyCreate(secret, false);
  const exchange = createECDH('prime256v1');
  exchange.setPrivateKey(secret);
  return exchange.getPublicKey();
}

/** A worthless key that anyone who knows its label can make again, so the sandbox need not store it. */
export class DerivedKey {
  readonly secret: Buffer;
  readonly publicJwk: PublicJwk;
  readonly thumbprint: string;
  #keyObject: KeyObject | undefined;

  constructor(
    readonly curve: Curve,
    label: string,
  ) {
    this.secret = digestOf(`${curve}:${label}`);
    // With the top bit clear it lies below the order of either curve.
    this.secret.writeUInt8(this.secret.readUInt8(0) & 0x7f, 0);
    this.publicJwk = jwkOfPoint(curve, pointOf(curve, this.secret));
    this.thumbprint = thumbprintOf(this.publicJwk);
  }

  get alg(): 'ES256' | 'ES256K' {
    return this.curve === 'P-256' ? 'ES256' : 'ES256K';
  }

  get privateJwk() {
    const { x = '', y = '' } = this.publicJwk;
    return { kty: 'EC', crv: this.curve, x, y, d: this.secret.toString('base64url') } as const;
  }

  sign(data: Uint8Array): Uint8Array {
    if (this.curve === 'secp256k1') return secp256k1.ecdsaSign(digestOf(data), this.secret).signature;
    this.#keyObject ??= createPrivateKey({ key: this.privateJwk, format: 'jwk' });
    return sign('sha256', data, { key: this.#keyObject, dsaEncoding: 'ieee-p1363' });
  }
}
