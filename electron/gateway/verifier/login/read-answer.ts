import { Buffer, isUtf8 } from 'node:buffer';
import { decodeBase58 } from '@trust/base58';
import { envelopedToken, openToken } from '@trust/formats/open';
import { isObject, listOf, parseJson, refuseDeepNesting, textOf } from '@trust/json';
import { decodeBase64url, tryDecodeJws } from '@trust/jws/decode';
import type { JsonObject } from '@trust/records';
import { readDateTime, readNumericDate } from '@trust/time';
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
  /** What it is known by again, however it is encoded, and whatever form its signature is given. */
  marks: string[];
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
  if (json === undefined) return [{ token: text }];
  refuseDeepNesting(json, 'vp_token');
  if (isObject(json) && json['@context'] !== undefined) return [{ token: asToken(json) }];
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
      credentials: credentials.map((item) => withoutKeyBinding(asToken(item))),
      ...(opened.format === 'ldp_vp'
        ? readProof(opened.content.payload.proof)
        : {
            madeAt: issuedAt ?? validity.from?.seconds,
            expiresAt: validity.until?.seconds,
            marks: [Buffer.from(opened.proof?.data ?? token).toString('latin1')],
          }),
    };
  }
  // Only in the compact form is the last part sure to be the key binding that is verified.
  const isCompactSdJwt = opened.format === 'sd_jwt_vc' && !token.startsWith('{');
  const binding = isCompactSdJwt ? tryDecodeJws(token.slice(token.lastIndexOf('~') + 1)) : undefined;
  if (opened.kind === 'credential' && !binding) {
    throw opened.format === 'sd_jwt_vc'
      ? new Refusal(
          'invalid_sdjwt',
          'The SD-JWT does not end in a key-binding JWT, so nothing shows that the sender holds it.',
        )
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
    marks: [binding?.signingInput ?? token],
  };
}

/** A JSON-LD document can be respelt under the same proof, so the proof must be plain, and the signature marks it. */
function readProof(proofs: unknown): Pick<AnswerPart, 'madeAt' | 'expiresAt' | 'marks'> {
  const [first, another] = listOf(proofs);
  // Anyone can add a second proof, so only a lone one is sure to be the one that is verified.
  if (another !== undefined) throw new Refusal('invalid_token', 'The presentation must have one proof only.');
  const { '@context': contexts, ...proof } = isObject(first) ? first : ({} as JsonObject);
  const { created, expires, challenge = '', jws, proofValue } = proof;
  if (typeof challenge !== 'string' || listOf(contexts).some(isObject) || /[:@]/.test(Object.keys(proof).join())) {
    throw new Refusal('invalid_token', "The proof's fields must have their usual names and forms.");
  }
  const signatures = [
    decodeBase64url(textOf(jws)?.split('.')[2] ?? ''),
    decodeBase58(textOf(proofValue)?.slice(1) ?? ''),
  ];
  return {
    madeAt: readDateTime(created)?.seconds,
    expiresAt: readDateTime(expires)?.seconds,
    // Anyone can turn the second half of an ECDSA signature into another that is as good.
    marks: signatures.flatMap((bytes) =>
      bytes?.length ? Buffer.from(bytes.subarray(0, bytes.length / 2)).toString('hex') : [],
    ),
  };
}
