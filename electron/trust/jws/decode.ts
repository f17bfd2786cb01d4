import { Buffer, isUtf8 } from 'node:buffer';
import { orNothing, TrustdeskError } from '@shared/errors/index';
import { isObject, parseJson, refuseDeepNesting } from '../json';
import { LIMITS } from '../limits';
import type { JsonObject } from '../records';
import { counted, says, WordedError, type Words } from '../words';

/** Decoded, and not verified. */
export interface Jws {
  header: Readonly<JsonObject>;
  payload: JsonObject;
  /** `header.payload`, as received: one character for each byte. */
  signingInput: string;
  /** In base64url, as received. */
  signature: string;
  /** For a JWS in JSON, the whole of it. */
  json?: string;
}

export const NO_SIGNATURE = 'The token is cut off after its payload: the signature is missing.';

/** Node's decoder skips what it cannot read, so only text that encodes back to itself is taken. */
export function decodeBase64url(text: string): Buffer | undefined {
  const bytes = Buffer.from(text, 'base64url');
  return bytes.toString('base64url') === text ? bytes : undefined;
}

/** Throws `TOKEN_MALFORMED`, naming the broken part, or `LIMIT_EXCEEDED`. */
export function decodeJws(token: string, maxLength: number = LIMITS.tokenLength): Jws {
  refuseLongToken(token, maxLength);
  const firstDot = token.indexOf('.');
  const secondDot = token.indexOf('.', firstDot + 1);
  if (secondDot < 0 || token.includes('.', secondDot + 1))
    throw new TrustdeskError('TOKEN_MALFORMED', explainPartCount(token, token.split('.', 6)));
  const header = decodeJsonPart(token.slice(0, firstDot), 'header');
  // Its payload would be the text between the dots, and not what that text encodes (RFC 7797).
  if (header.b64 === false) throw new TrustdeskError('TOKEN_MALFORMED', 'A JWT must have its payload in base64url.');
  return {
    header,
    payload: decodeJsonPart(token.slice(firstDot + 1, secondDot), 'payload'),
    signingInput: token.slice(0, secondDot),
    signature: token.slice(secondDot + 1),
  };
}

export function tryDecodeJws(token: string): Jws | undefined {
  return orNothing(() => decodeJws(token));
}

export function refuseLongToken(token: string, limit: number = LIMITS.tokenLength): void {
  if (token.length > limit)
    throw new WordedError('LIMIT_EXCEEDED', says`The token is longer than ${counted({ limit }, 'character')}.`);
}

export function decodeJsonPart(text: string, part: string): JsonObject {
  const value = readJsonPart(text);
  if (!isObject(value))
    throw new WordedError('TOKEN_MALFORMED', says`The token's ${{ name: part }} ${explainPart(text)}.`);
  refuseDeepNesting(value, `The token's ${part}`);
  return value;
}

export function readJsonPart(text: string): unknown {
  const bytes = decodeBase64url(text);
  return bytes && isUtf8(bytes) ? parseJson(bytes.toString()) : undefined;
}

function explainPart(text: string): Words {
  if (text === '') return 'is empty';
  const stray = text.search(/[^\w-]/);
  if (stray >= 0) return says`is not base64url: its character ${{ position: stray + 1 }} does not belong there`;
  if (readJsonPart(text) !== undefined) return 'is not a JSON object';
  return 'is not complete JSON: some of it is missing or was changed';
}

function explainPartCount(token: string, parts: string[]): string {
  const [header = '', payload = ''] = parts;
  const hasHeader = isObject(readJsonPart(header));
  const headless = 'The token is cut off at its start: the header is missing.';
  if (token === '') return 'There is no token: the text is empty.';
  if (!hasHeader && !/^ey[\w-]/.test(header)) {
    return parts.length === 2 && /^[\w.-]{80,}$/.test(token)
      ? headless
      : 'This is not a token: a JWT has three parts, joined by dots, and begins with "ey".';
  }
  if (/(\.\.\.|…)/.test(token))
    return `The token was shortened with "…" in its ${hasHeader ? 'payload or signature' : 'header'}.`;
  if (parts.length === 1) return 'The token is cut off in its header: the payload and the signature are missing.';
  if (parts.length === 2) {
    if (!hasHeader || !Object.hasOwn(readJsonPart(header) as JsonObject, 'alg')) return headless;
    return isObject(readJsonPart(payload))
      ? NO_SIGNATURE
      : 'The token is cut off in its payload: the rest of it and the signature are missing.';
  }
  return `The token has ${parts.length > 5 ? 'more than 5' : parts.length} parts, and a signed JWT has 3.`;
}
