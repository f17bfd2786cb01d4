import { constants, createPrivateKey, createPublicKey, generateKeyPair, sign, type KeyObject } from 'node:crypto';
import { promisify } from 'node:util';
import { TrustdeskError } from '@shared/errors/index';
import { publicJwkOf, thumbprintOf } from '@trust/keys/jwk';
import { fitsAlgorithm } from '@trust/keys/public-key';
import type { PublicJwk } from '@trust/records';
import type { JwsSigner, SigningAlgorithm } from '@trust/signer';
import type { KeyHandle } from './key-handle';

export type ServerAlgorithm = Exclude<SigningAlgorithm, 'ES256K'>;

const ALGORITHMS: ServerAlgorithm[] = ['ES256', 'ES384', 'EdDSA', 'RS256'];
const RSA_BITS = 2048;

const generate = promisify(generateKeyPair);
const signInPool = promisify(sign);

/** A key that a server signs its own messages with. It governs nothing on the ledger. */
export class ServerKey {
  readonly jwk: PublicJwk;
  readonly thumbprint: string;
  readonly alg: ServerAlgorithm;
  readonly #key: KeyObject | KeyHandle;

  private constructor(key: KeyObject | KeyHandle, what: string, alg?: ServerAlgorithm) {
    const jwk = 'publicJwk' in key ? key.publicJwk : publicJwkOf(createPublicKey(key).export({ format: 'jwk' }));
    const fitting = (alg ? [alg] : ALGORITHMS).find((candidate) => fitsAlgorithm(jwk, candidate));
    if (!fitting) throw unusable(`${what} holds a ${jwk.crv ?? jwk.kty} key, which cannot sign ${alg ?? 'here'}.`);
    if (!('publicJwk' in key) && (key.asymmetricKeyDetails?.modulusLength ?? RSA_BITS) < RSA_BITS) {
      throw unusable(`${what} holds an RSA key of fewer than ${RSA_BITS} bits.`);
    }
    this.#key = key;
    this.jwk = jwk;
    this.thumbprint = thumbprintOf(jwk);
    this.alg = fitting;
  }

  static async generate(alg: 'ES256' | 'RS256'): Promise<ServerKey> {
    const { privateKey } = await (alg === 'ES256'
      ? generate('ec', { namedCurve: 'P-256' })
      : generate('rsa', { modulusLength: RSA_BITS }));
    return new ServerKey(privateKey, 'The new key', alg);
  }

  /** PKCS #8, PKCS #1 or SEC 1. Without `alg`, the key's type decides. */
  static fromPem(pem: string, what: string, alg?: ServerAlgorithm): ServerKey {
    try {
      // An empty passphrase keeps OpenSSL from asking at the terminal.
      return new ServerKey(createPrivateKey({ key: pem, passphrase: '' }), what, alg);
    } catch (error) {
      if (error instanceof TrustdeskError) throw error;
      throw unusable(`${what} does not hold an unencrypted private key in PEM.`);
    }
  }

  static fromHandle(key: KeyHandle, what: string, alg?: ServerAlgorithm): ServerKey {
    return new ServerKey(key, what, alg);
  }

  signer(kid = this.thumbprint, did = ''): JwsSigner {
    return { did, kid, alg: this.alg, sign: async (data) => this.#sign(data) };
  }

  #sign(data: Uint8Array): Uint8Array | Promise<Uint8Array> {
    const key = this.#key;
    if ('publicJwk' in key) return key.sign(data);
    switch (this.alg) {
      // An RSA signature takes a millisecond, which is too long to hold up other requests.
      case 'RS256':
        return signInPool('sha256', data, key);
      case 'PS256':
        return signInPool('sha256', data, {
          key,
          padding: constants.RSA_PKCS1_PSS_PADDING,
          saltLength: constants.RSA_PSS_SALTLEN_DIGEST,
        });
      case 'EdDSA':
        return sign(null, data, key);
      default:
        return sign(this.alg === 'ES384' ? 'sha384' : 'sha256', data, { key, dsaEncoding: 'ieee-p1363' });
    }
  }
}

function unusable(message: string): TrustdeskError {
  return new TrustdeskError('GATEWAY_CONFIG_INVALID', message);
}
