import { isUtf8 } from 'node:buffer';
import { orNothing } from '@shared/errors';
import { cborIn } from '../formats/cbor-text';
import { isJwsJson } from '../formats/jws-json';
import { isObject, parseJson } from '../json';
import { decodeBase64url } from '../jws/decode';
import type { JsonObject } from '../records';
import { LONGEST_DRESSED } from './found-token';
import { isOffer } from './requests';
import { headerOf, OPENS_JSON, TOKEN_ALPHABET, undress, withoutFullStop, withoutInvisible } from './shapes';

/** Where protocols put what is to be verified. Beside one of these, an `id_token` or `access_token` is left alone. */
const CARRIERS = [
  'vp_token',
  'subject_token',
  'verifiablePresentation',
  'presentation',
  'vp',
  'verifiableCredential',
  'credential',
  'credentials',
  'vc',
  'jwt',
];
const DEEPEST = 12;

/** The tokens in a JSON value. `isExpected`: it stands where a token belongs, so it is reported even if it is none. */
export function tokensInJson(value: unknown, isExpected = true, depth = 0): string[] {
  if (depth > DEEPEST) return [];
  if (typeof value === 'string') return tokensInString(value, isExpected, depth);
  if (Array.isArray(value)) return value.flatMap((item) => tokensInJson(item, isExpected, depth + 1));
  // An offer's codes may be JWTs, and a trace is read request by request.
  if (!isObject(value) || isOffer(value) || (isObject(value.log) && Array.isArray(value.log.entries))) return [];
  if (value['@context'] !== undefined) return [serialise(value)];
  if (isJwsJson(value)) return [compactOf(value) ?? serialise(value)];

  const carried = CARRIERS.filter((name) => Object.hasOwn(value, name)).flatMap((name) => {
    const inner = value[name];
    // A DCQL response maps each query's id to its tokens.
    const isMap = name === 'vp_token' && isObject(inner) && inner['@context'] === undefined;
    return tokensInJson(isMap ? Object.values(inner) : inner, true, depth + 1);
  });
  return carried.length > 0 ? carried : Object.values(value).flatMap((item) => tokensInJson(item, false, depth + 1));
}

/** A JWS in JSON that says no more than its compact form would. */
function compactOf({ protected: header, payload, signature, ...rest }: JsonObject): string | undefined {
  const compact = `${header}.${payload}.${signature}`;
  const isPlain = Object.keys(rest).length === 0 && typeof payload === 'string' && TOKEN_ALPHABET.test(compact);
  return isPlain && payload !== '' ? compact : undefined;
}

function serialise(document: JsonObject): string {
  // A document that is too deep to write gets a stand-in that is too deep to read, and is refused as such.
  return orNothing(() => JSON.stringify(document)) ?? `{"@context":${'['.repeat(100)}${']'.repeat(100)}}`;
}

function tokensInString(value: string, isExpected: boolean, depth: number): string[] {
  const trimmed = value.trim();
  const inner = /^[[{]/.test(trimmed) ? parseJson(trimmed) : undefined;
  if (inner !== undefined) {
    const isMap =
      isExpected &&
      isObject(inner) &&
      Object.values(inner).every((item) => typeof item === 'string' || Array.isArray(item));
    const found = tokensInJson(inner, isExpected, depth + 1);
    return found.length === 0 && isMap ? [trimmed] : found;
  }
  if (trimmed.length > LONGEST_DRESSED) return isExpected ? [trimmed] : [];
  // A mail filter wraps each link in one of its own.
  if (/^[a-z][\w+.-]*:\/\//i.test(trimmed) && trimmed.includes('vp_token') && !isExpected)
    return tokensInForm(trimmed, depth + 1);
  const text = undress(withoutInvisible(trimmed));
  const joined = OPENS_JSON.test(text) ? text.replace(/\s+/g, '') : text;
  if (headerOf(joined) || cborIn(joined)) return [withoutFullStop(joined)];
  const unwrapped = tokensInBase64(joined, depth + 1);
  if (unwrapped.length > 0) return unwrapped;
  return isExpected ? [joined] : [];
}

/** FIWARE's wallets encode a whole `vp_token` in base64url once more. */
export function tokensInBase64(text: string, depth = 0): string[] {
  if (!/^(e[yw]|ZX[ld]|W[y3])[\w-]+={0,2}$/.test(text)) return [];
  const bytes = decodeBase64url(text.replace(/={1,2}$/, ''));
  return bytes && isUtf8(bytes) ? tokensInJson(bytes.toString(), false, depth + 1) : [];
}

export const FORM_START = /^(?:[a-z][\w+.-]*:\/\/|\/?[\w./-]*[?#]\w|[\w.%[\]-]{1,60}=.)/i;

/** The tokens in a form body, or in a URL's query or fragment. */
export function tokensInForm(text: string, depth = 0): string[] {
  const fields: JsonObject = Object.create(null);
  for (const [name, value] of new URLSearchParams(
    text
      .replace(/^[^=]*?[?#]/, '')
      .replaceAll('#', '&')
      .replaceAll('&amp;', '&'),
  )) {
    ((fields[name] ??= []) as string[]).push(value);
  }
  return tokensInJson(fields, false, depth);
}

/** Whole tokens amid other text, as in a line of a log or a row of a table. */
export function tokensInProse(line: string): string[] {
  return line
    .split(/[^\w.~-]+/)
    .filter((word) => headerOf(word) ?? cborIn(word))
    .map(withoutFullStop);
}
