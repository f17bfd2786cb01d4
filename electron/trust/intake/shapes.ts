import { Buffer } from 'node:buffer';
import { isObject, parseJson } from '../json';
import { readJsonPart } from '../jws/decode';
import { ALGORITHMS } from '../keys/public-key';
import type { JsonObject } from '../records';

const LONGEST_HEADER = 64 * 1024;

/** All that a compact JWT or SD-JWT is made of. */
export const TOKEN_ALPHABET = /^[\w.~-]+$/;

/** `{"` and `{` with a space or line break, in base64url. */
export const OPENS_JSON = /^e[yw][\w-]/;

/** The JOSE header that the text begins with. */
export function headerOf(text: string): JsonObject | undefined {
  const dot = OPENS_JSON.test(text) ? text.indexOf('.') : -1;
  const header = dot > 0 && dot < LONGEST_HEADER ? readJsonPart(text.slice(0, dot)) : undefined;
  return isObject(header) && Object.hasOwn(header, 'alg') ? header : undefined;
}

/** Whether so many characters are a whole signature, as far as its algorithm tells. */
export function isSignatureLength(alg: unknown, characters: number): boolean {
  if (typeof alg !== 'string') return false;
  const bytes = ALGORITHMS.get(alg)?.signatureLength;
  const lengths = bytes ? [bytes] : /^[RP]S/.test(alg) ? [256, 384, 512] : [];
  return lengths.some((length) => Math.ceil((length * 4) / 3) === characters);
}

/** Such as "Thanks" or a name, which has the letters of a token. */
export const isWord = (text: string): boolean => /^[A-Za-z][a-z]{3,18}\.?$/.test(text);

/** A JWS has three parts and a JWE five, so a dot after the last one ends a sentence. */
export function withoutFullStop(token: string): string {
  if (!token.endsWith('.')) return token;
  const last = token.slice(token.lastIndexOf('~') + 1, -1);
  const parts = last.split('.', 6);
  // JSON in base64 has one part, and is no header.
  if (parts.length === 1 && isObject(parseJson(Buffer.from(last, 'base64').toString())) && !headerOf(token))
    return token.slice(0, -1);
  const isWhole = last === '' ? token.length > 1 : [3, 5].includes(parts.length) && parts.at(-1) !== '';
  return isWhole ? token.slice(0, -1) : token;
}

const INVISIBLE = /[\p{Cf}\p{Default_Ignorable_Code_Point}\0]+/gu;
const QUOTES = new Set('"\'`“”„‟‘’‚«»‹›<>()*\\');
const LABEL = /^(?:["']?[a-z][\w -]{0,40}["']?\s*(?::(?!\/\/)|\s=)\s*)?["'`“‘]?(?:(?:bearer|dpop)(?:\s+|$))?/i;

/** Takes off what a mail program puts before a line: `>`, a bar, or the writer's initials as in `AB>`. */
export function unquoteMail(line: string): string {
  return line.replace(/^[\s>\p{Cf}]*(?:(?:\||\p{L}{1,4}>)(?=[\s>|]|$)[\s>|\p{Cf}]*)?/u, '').trimEnd();
}

export function withoutInvisible(text: string): string {
  return text.replace(INVISIBLE, '');
}

/** Takes off quotes, brackets, a closing comma, and a header's name or `Bearer`. */
export function undress(line: string): string {
  const bare = trimQuotes(line);
  const rest = trimQuotes(bare.replace(LABEL, ''));
  const isLabelAlone =
    rest === '' && /^(authorization|bearer|dpop|[\w -]*(token|jwt|credential|presentation|vp|vc))\b/i.test(bare);
  return OPENS_JSON.test(rest) || /^[[{]/.test(rest) || isLabelAlone ? rest : bare;
}

function trimQuotes(text: string): string {
  let [start, end] = [0, text.length];
  const isPadding = (character: string) => QUOTES.has(character) || character.trim() === '';
  while (start < end && isPadding(text.charAt(start))) start++;
  while (end > start && (isPadding(text.charAt(end - 1)) || ',;'.includes(text.charAt(end - 1)))) end--;
  return text.slice(start, end);
}
