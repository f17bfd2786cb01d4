import { hasCode, TrustdeskError } from '@shared/errors/index';
import type { TokenContent } from '@shared/report';
import { boundedCache } from '../cache';
import { isObject, listOf, parseJson, refuseDeepNesting, textOf } from '../json';
import { decodeBase64url, readJsonPart, refuseLongToken } from '../jws/decode';
import { LIMITS } from '../limits';
import type { JsonObject } from '../records';
import { Findings, shown } from '../verify/findings';
import { openJwt } from './jwt';
import type { Opened } from './opened';

const ENVELOPES = ['EnvelopedVerifiableCredential', 'EnvelopedVerifiablePresentation'];

/** Decodes a token of any format. What a plain JWT does not need is loaded only when it is met. */
export async function openToken(token: string, maxLength: number = LIMITS.tokenLength): Promise<Opened> {
  try {
    refuseLongToken(token, maxLength);
    if (token.startsWith('{') || token.startsWith('[')) return await openJson(token);
    if (token.startsWith('e') && token.includes('~')) return (await import('./sd-jwt/open')).openSdJwt(token);
    return openJwt(token, maxLength);
  } catch (error) {
    if (!hasCode(error, 'TOKEN_MALFORMED', 'LIMIT_EXCEEDED')) throw error;
    const read = new Findings();
    const unsupported = error.code === 'TOKEN_MALFORMED' ? nameUnsupported(token) : undefined;
    if (unsupported)
      read.unknown('format', 'FORMAT_UNSUPPORTED', `This is ${unsupported}, which Trustdesk cannot check.`);
    else read.fail('format', error.code === 'LIMIT_EXCEEDED' ? error.code : 'TOKEN_MALFORMED', error.message);
    return { kind: 'other', read };
  }
}

async function openJson(text: string): Promise<Opened> {
  const document = parseJson(text);
  if (document === undefined) throw new TrustdeskError('TOKEN_MALFORMED', 'The JSON is cut off or broken.');
  refuseDeepNesting(document, 'The document');
  if (!isObject(document) || document['@context'] === undefined) {
    const isRefusal =
      isObject(document) && ('error' in document || 'title' in document || /^[45]\d\d$/.test(shown(document.status)));
    const message = isRefusal
      ? "This is a server's error message, and no credential."
      : 'The JSON holds no credential or presentation.';
    throw new TrustdeskError('TOKEN_MALFORMED', message);
  }
  const enveloped = envelopedToken(document);
  return enveloped === undefined ? (await import('./linked-data/open')).openLinkedData(document) : openToken(enveloped);
}

/** Data model 2.0 wraps a token in an object whose id is a `data:` URL. */
export function envelopedToken({ type, id }: JsonObject): string | undefined {
  if (!listOf(type).some((name) => typeof name === 'string' && ENVELOPES.includes(name))) return undefined;
  return /^data:[\w/+.-]*[,;]([\w.~-]*)$/.exec(textOf(id) ?? '')?.[1] ?? '';
}

function nameUnsupported(token: string): string | undefined {
  const parts = token.split('.', 6);
  const header = parts.length === 5 ? readJsonPart(parts[0] ?? '') : undefined;
  if (isObject(header) && header.enc !== undefined) return 'an encrypted token (JWE)';
  const bytes = parts.length === 1 ? decodeBase64url(token) : undefined;
  if (bytes?.includes('issuerAuth')) return 'an ISO mdoc';
  // The CBOR tag of a COSE_Sign1, and its array of four.
  return bytes?.[0] === 0xd2 && bytes[1] === 0x84 ? 'a COSE message' : undefined;
}

const published = boundedCache<Promise<Opened>>({ entries: 4096, characters: 24_000_000 });

/** For accreditations and status lists, which many tokens share: each is decoded, and its signature checked, once. */
export function openPublished(token: string): Promise<Opened> {
  return published.remember(token, () => openToken(token, LIMITS.statusListTokenLength));
}

/** What a token says, with nothing checked. Undefined if it cannot be decoded. */
export async function decodeContent(token: string): Promise<TokenContent | undefined> {
  return (await openToken(token)).content;
}
