import { constants, createPrivateKey, createPublicKey, generateKeyPair, sign, type KeyObject } from 'node:crypto';
import { promisify } from 'node:util';
import { errorWith, TrustdeskError } from '@shared/errors/index';
import { publicJwkOf, thumbprintOf } from '@trust/keys/jwk';
import { fitsAlgorithm } from '@trust/keys/public-key';
import type { PublicJwk } from '@trust/records';
import type { SigningAlgorithm } from '@trust/signer';
import type { SigningKey } from './key-handle';

// Handles for the keys that a server signs its own messages with. They govern nothing on the ledger.

export type ServerAlgorithm = Exclude<SigningAlgorithm, 'ES256K'>;

const RSA_BITS = 2048;
const PSS = { padding: constants.RSA_PKCS1_PSS_PADDING, saltLength: constants.RSA_PSS_SALTLEN_DIGEST };

const generate = promisify(generateKeyPair);
// An RSA signature takes a millisecond, which is too long to hold up other requests.
const signInPool = promisify(sign);

const SIGN: Record<ServerAlgorithm, (key: KeyObject) => SigningKey['sign']> = {
  ES256: (key) => (data) => sign('sha256', data, { key, dsaEncoding: 'ieee-p1363' }),
  ES384: (key) => (data) => sign('sha384', data, { key, dsaEncoding: 'ieee-p1363' }),
  EdDSA: (key) => (data) => sign(null, data, key),
  RS256: (key) => (data) => signInPool('sha256', data, key),
  PS256: (key) => (data) => signInPool('sha256', data, { key, ...PSS }),
};

const unusable = errorWith('GATEWAY_CONFIG_INVALID');

/** Without `wanted`, the key's type decides. */
export function serverAlgorithmOf(jwk: PublicJwk, what: string, wanted?: ServerAlgorithm): ServerAlgorithm {
  const fitting = (wanted ? [wanted] : (Object.keys(SIGN) as ServerAlgorithm[])).find((alg) => fitsAlgorithm(jwk, alg));
  if (fitting) return fitting;
  throw unusable(`${what} holds a ${jwk.crv ?? jwk.kty} key, which cannot sign ${wanted ?? 'here'}.`);
}

function handleOf(key: KeyObject, what: string, wanted?: ServerAlgorithm): SigningKey {
  const publicJwk = publicJwkOf(createPublicKey(key).export({ format: 'jwk' }));
  const algorithm = serverAlgorithmOf(publicJwk, what, wanted);
  if ((key.asymmetricKeyDetails?.modulusLength ?? RSA_BITS) < RSA_BITS)
    throw unusable(`${what} holds an RSA key of fewer than ${RSA_BITS} bits.`);
  return { algorithm, publicJwk, thumbprint: thumbprintOf(publicJwk), exportable: false, sign: SIGN[algorithm](key) };
}

export async function generateSigningKey(algorithm: 'ES256' | 'RS256'): Promise<SigningKey> {
  const { privateKey } = await (algorithm === 'ES256'
    ? generate('ec', { namedCurve: 'P-256' })
    : generate('rsa', { modulusLength: RSA_BITS }));
  return handleOf(privateKey, 'The new key', algorithm);
}

/** PKCS #8, PKCS #1 or SEC 1. */
export function signingKeyOfPem(pem: string, what: string, algorithm?: ServerAlgorithm): SigningKey {
  try {
    // An empty passphrase keeps OpenSSL from asking at the terminal.
    return handleOf(createPrivateKey({ key: pem, passphrase: '' }), what, algorithm);
  } catch (error) {
    if (error instanceof TrustdeskError) throw error;
    throw unusable(`${what} does not hold an unencrypted private key in PEM.`);
  }
}
