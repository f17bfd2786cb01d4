import { isUtf8 } from 'node:buffer';
import { openToken } from '@trust/formats/open';
import { envelopedToken } from '@trust/formats/open';
import { isObject, listOf, parseJson, refuseDeepNesting } from '@trust/json';
import { decodeBase64url, tryDecodeJws } from '@trust/jws/decode';
import { readNumericDate } from '@trust/time';
import { Refusal } from './refusal';

const MOST_PRESENTATIONS = 20;

/** One presentation of a `vp_token`, with what it says of itself. None of that has been verified. */
export interface AnswerPart {
  token: string;
  queryId?: string;
  audiences: unknown[];
  nonce: unknown;
  /** In seconds. */
  madeAt?: number;
  expiresAt?: number;
  /** What it holds, each as a token of its own. */
  credentials: string[];
  /** What the holder signed, without the signature, which can be reshaped by anyone. */
  signed(): string;
}

const asToken = (item: unknown): string =>
  typeof item === 'string'
    ? item.trim()
    : ((isObject(item) ? envelopedToken(item) : undefined) ?? JSON.stringify(item));

/** Some wallets encode the whole `vp_token` in base64url once more. */
function unwrapped(text: string): string {
  if (!/^[\w-]+={0,2}$/.test(text)) return text;
  const bytes = decodeBase64url(text.replace(/=+$/, ''));
  return bytes && isUtf8(bytes) ? bytes.toString().trim() : text;
}

/** A token, a list of them, or a DCQL answer: each query's id with a token or a list. */
export function splitAnswer(vpToken: string): { token: string; queryId?: string }[] {
  const text = unwrapped(vpToken.trim());
  const json = /^["[{]/.test(text) ? parseJson(text) : undefined;
  if (json === undefined || (isObject(json) && json['@context'] !== undefined)) return [{ token: text }];
  refuseDeepNesting(json, 'vp_token');
  const parts = isObject(json)
    ? Object.entries(json).flatMap(([queryId, tokens]) =>
        listOf(tokens).map((item) => ({ queryId, token: asToken(item) })),
      )
    : listOf(json).map((item) => ({ token: asToken(item) }));
  if (parts.length > 0 && parts.length <= MOST_PRESENTATIONS) return parts;
  throw new Refusal('invalid_token', `vp_token must hold from 1 to ${MOST_PRESENTATIONS} presentations.`);
}

const withoutKeyBinding = (token: string): string => (token.startsWith('{') ? token : token.replace(/~[^~]*$/, '~'));

export async function readPart({ token, queryId }: { token: string; queryId?: string }): Promise<AnswerPart> {
  const opened = await openToken(token);
  if (opened.kind === 'presentation') {
    const { challenge, issuedAt, validity, credentials } = opened.presentation;
    return {
      token,
      queryId,
      audiences: listOf(challenge.audience.value),
      nonce: challenge.nonce.value,
      madeAt: issuedAt ?? validity.from?.seconds,
      expiresAt: validity.until?.seconds,
      credentials: credentials.map((item) => withoutKeyBinding(asToken(item))),
      signed: () =>
        token.startsWith('{') ? signedPartOf(opened.presentation) : token.slice(0, token.lastIndexOf('.')),
    };
  }
  const binding = opened.format === 'sd_jwt_vc' ? tryDecodeJws(token.slice(token.lastIndexOf('~') + 1)) : undefined;
  if (opened.kind === 'credential' && !binding) {
    throw opened.format === 'sd_jwt_vc'
      ? new Refusal('invalid_sdjwt', 'The SD-JWT has no key-binding JWT, so nothing shows that the sender holds it.')
      : new Refusal('invalid_token', 'This is a credential. Send it inside a presentation that its holder has signed.');
  }
  const { aud, nonce, iat, exp } = binding?.payload ?? {};
  return {
    token,
    queryId,
    audiences: listOf(aud),
    nonce,
    madeAt: readNumericDate(iat),
    expiresAt: readNumericDate(exp),
    credentials: [withoutKeyBinding(token)],
    signed: () => binding?.signingInput ?? token,
  };
}

/** A JSON-LD document can be respelt without breaking its proof, so it is known by who signed, when and for what. */
function signedPartOf({
  holder,
  issuedAt,
  challenge,
}: {
  holder?: string;
  issuedAt?: number;
  challenge: { nonce: { value: unknown } };
}) {
  return JSON.stringify([holder, issuedAt, challenge.nonce.value]);
}
