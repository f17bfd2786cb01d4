import { Buffer } from 'node:buffer';
import { isObject, parseJson } from '../json';

const SECRET_JWK_MEMBERS = ['d', 'p', 'q', 'dp', 'dq', 'qi', 'k', 'priv'];
const SECRET_MEMBER = /^(private|secret)_?Key(_?(Jwk|Hex|Pem|Multibase|Base58|Base64))$/i;
/** Under so plain a name, only text as long as a key counts. */
const PLAIN_MEMBER = /^(private|secret)[_-]?Key$/i;
const KEY_TEXT = /^\S{32,}$/;
const ARMOUR = /-----BEGIN [A-Z\d ]*PRIVATE KEY( BLOCK)?-----/;
/** JSON in base64url, as in a part of a JWT or in a did:jwk. */
const ENCODED_JSON = /eyJ[\w-]{20,}/g;
const MAX_DEPTH = 64;

function layersOf(text: string): unknown[] {
  if (/^0x([\da-f]{2}){33,}$/i.test(text)) return [Buffer.from(text.slice(2), 'hex').toString()];
  const json = /^\s*[[{]/.test(text) ? parseJson(text) : undefined;
  if (json !== undefined) return [json];
  return (text.match(ENCODED_JSON) ?? []).map((part) => Buffer.from(part, 'base64url').toString());
}

const isNamedSecret = ([name, held]: [string, unknown]): boolean =>
  typeof held === 'string' &&
  held !== '' &&
  (SECRET_MEMBER.test(name) || (PLAIN_MEMBER.test(name) && KEY_TEXT.test(held)));

/**
 * Whether a value holds a private key that says what it is: a JWK, a PEM block, or a member such as `privateKeyHex`.
 * It looks inside JSON text, hex and tokens. Bare bytes cannot be told from a hash.
 */
export function holdsPrivateKey(value: unknown, depth = 0): boolean {
  const within = (parts: unknown[]): boolean =>
    depth < MAX_DEPTH && parts.some((part) => holdsPrivateKey(part, depth + 1));
  if (typeof value === 'string') return ARMOUR.test(value) || within(layersOf(value));
  if (Array.isArray(value)) return within(value);
  if (!isObject(value)) return false;
  const isJwk = typeof value.kty === 'string' || typeof value.crv === 'string';
  if (isJwk && SECRET_JWK_MEMBERS.some((member) => typeof value[member] === 'string')) return true;
  // A schema may describe such a member, with an object, without holding one.
  if (Object.entries(value).some(isNamedSecret)) return true;
  return within(Object.values(value));
}
