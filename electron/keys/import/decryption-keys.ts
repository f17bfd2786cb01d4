import { createECDH, createPrivateKey, type JsonWebKey, type KeyObject } from 'node:crypto';
import { TrustdeskError } from '@shared/errors/index';
import { parseJson } from '@trust/json';

const MAX_KEYS = 20;
const MAX_DEPTH = 4;
const PEM_BLOCK = /-----BEGIN ((?:[A-Z]{1,12} )?PRIVATE KEY)-----[^]{1,16384}?-----END \1-----/g;

/** A verifier's saved session has its key somewhere among other things. */
function privateJwksIn(value: unknown, depth = 0): JsonWebKey[] {
  if (typeof value !== 'object' || value === null || depth > MAX_DEPTH) return [];
  if ('kty' in value && 'd' in value) return [value as JsonWebKey];
  return Object.values(value).flatMap((inner) => privateJwksIn(inner, depth + 1));
}

/** The form in which ISO 18013-5 and its test suites give a reader's key. */
function jwkOfP256Scalar(hex: string): JsonWebKey {
  const secret = Buffer.from(hex, 'hex');
  const agreement = createECDH('prime256v1');
  agreement.setPrivateKey(secret);
  const point = agreement.getPublicKey();
  const [d, x, y] = [secret, point.subarray(1, 33), point.subarray(33)].map((part) => part.toString('base64url'));
  return { kty: 'EC', crv: 'P-256', d, x, y };
}

function keysIn(text: string): KeyObject[] {
  const hex = /^(?:0x)?([\da-f]{64})$/i.exec(text)?.[1];
  const jwks = hex ? [jwkOfP256Scalar(hex)] : privateJwksIn(parseJson(text));
  if (jwks.length > 0) return jwks.map((key) => createPrivateKey({ key, format: 'jwk' }));
  const plain = text.replace(/(?:\\r)?\\n/g, '\n').replace(/^[ \t]+/gm, '');
  // Without a passphrase OpenSSL would ask for one on the terminal.
  return [...plain.matchAll(PEM_BLOCK)].map(([key]) => createPrivateKey({ key, passphrase: '' }));
}

/** The keys to which wallets encrypted their responses. They serve one check, and are never stored. */
export function readDecryptionKeys(text: string, name: string): KeyObject[] {
  const refuse = (predicate: string): TrustdeskError =>
    new TrustdeskError('INVALID_INPUT', `${name} ${predicate}.`, {
      remedy: "Give the verifier's private key for that request: a JWK, a set of them, or a PEM without a password.",
    });
  let keys: KeyObject[];
  try {
    keys = keysIn(text.trim());
  } catch {
    // The library's message may quote the key.
    throw refuse('holds a key that is damaged, or locked with a password');
  }
  if (keys.length === 0) throw refuse('holds no private key');
  if (keys.length > MAX_KEYS) throw refuse(`holds more than the limit of ${MAX_KEYS} keys`);
  return keys;
}
