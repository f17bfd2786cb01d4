import { hasCode, TrustdeskError } from '@shared/errors/index';
import type { TokenContent } from '@shared/report';
import { boundedCache } from '../cache';
import { perVerifier, type CheckContext } from '../checks/context';
import { Findings, says, shown, wordsOf } from '../checks/findings';
import { parseDid, splitDidUrl } from '../did/parse';
import { isObject, listOf, parseJson, refuseDeepNesting, textOf } from '../json';
import { readJsonPart, refuseLongToken } from '../jws/decode';
import { LIMITS } from '../limits';
import type { JsonObject } from '../records';
import { proofOf } from '../signers/jws-proof';
import { byCertificate } from './by-certificate';
import { cborIn } from './cbor-text';
import { compactSdJwtOf, decodeJwsJson, isJwsJson } from './jws-json';
import { openJwt, openSigned } from './jwt';
import { openLinkedData } from './linked-data/open';
import { encryptedToken, unreadToken, type Opened } from './opened';

const ENVELOPES = ['EnvelopedVerifiableCredential', 'EnvelopedVerifiablePresentation'];

/** Most tokens are plain JWTs, and need neither cborg nor @sd-jwt. */
export const loadBinary = () => import('./binary');
const openSdJwt = async (token: string): Promise<Opened> => (await import('./sd-jwt/open')).openSdJwt(token);

/** Decodes a token of any format. Its certificates are read only for a verifier, whose `context` keeps them. */
export async function openToken(
  token: string,
  context?: CheckContext,
  maxLength: number = LIMITS.tokenLength,
): Promise<Opened> {
  try {
    refuseLongToken(token, maxLength);
    const opened = await openAny(token, context, maxLength);
    const { proof } = opened;
    if (!context || proof?.header?.x5c === undefined || opened.kind === 'presentation') return opened;
    return hasOwnKeys(opened) ? opened : await byCertificate(context, opened, proof);
  } catch (error) {
    if (!hasCode(error, 'TOKEN_MALFORMED', 'LIMIT_EXCEEDED')) throw error;
    if (error.code === 'TOKEN_MALFORMED' && isEncrypted(token)) return encryptedToken('token (JWE)');
    const code = error.code === 'LIMIT_EXCEEDED' ? error.code : 'TOKEN_MALFORMED';
    return { kind: 'other', read: new Findings().fail('format', code, wordsOf(error)) };
  }
}

function openAny(token: string, context: CheckContext | undefined, maxLength: number): Opened | Promise<Opened> {
  if (token.startsWith('{') || token.startsWith('[')) return openJson(token, context);
  if (!token.startsWith('e')) {
    const bytes = cborIn(token);
    if (bytes) return loadBinary().then(({ openBinary }) => openBinary(bytes, context));
  } else if (token.includes('~')) return openSdJwt(token);
  const opened = openJwt(token, maxLength);
  return isBareSdJwt(opened) ? openSdJwt(token) : opened;
}

/** With nothing disclosed and without its closing tilde, an SD-JWT looks like any JWT. */
function isBareSdJwt({ kind, content, read }: Opened): boolean {
  if (read.checks.length === 0 || !content) return false;
  const { header, payload } = content;
  return /sd-jwt$/i.test(textOf(header?.typ) ?? '') || (kind === 'other' && (payload.vct ?? payload._sd) !== undefined);
}

/** A DID that can be resolved has its own keys, and no certificate can stand in for them. */
function hasOwnKeys(opened: Exclude<Opened, { kind: 'presentation' }>): boolean {
  const signer = opened.kind === 'credential' ? opened.credential.issuer : opened.signer;
  return signer !== undefined && !['unsupported', 'malformed'].includes(parseDid(signer).kind);
}

async function openJson(text: string, context?: CheckContext): Promise<Opened> {
  const document = parseJson(text);
  if (document === undefined) throw new TrustdeskError('TOKEN_MALFORMED', 'The JSON is cut off or broken.');
  refuseDeepNesting(document, 'The document');
  if (isObject(document) && isJwsJson(document)) return openJwsJson(document, text);
  if (!isObject(document) || document['@context'] === undefined) {
    const isRefusal =
      isObject(document) && ('error' in document || 'title' in document || /^[45]\d\d$/.test(shown(document.status)));
    const message = isRefusal
      ? "This is a server's error message, and no credential."
      : 'The JSON holds no credential or presentation.';
    throw new TrustdeskError('TOKEN_MALFORMED', message);
  }
  const enveloped = envelopedToken(document);
  return enveloped === undefined ? openLinkedData(document) : openToken(enveloped, context);
}

function openJwsJson(document: JsonObject, text: string): Opened | Promise<Opened> {
  const compact = compactSdJwtOf(document);
  if (compact !== undefined) return openSdJwt(compact);
  if (!document.payload) return unreadToken('FORMAT_UNSUPPORTED', 'This is a signature whose content is sent apart.');
  const all = decodeJwsJson(document, text).map((jws) =>
    openSigned(jws.payload, proofOf(jws), { credential: 'jws_json', presentation: 'jws_json' }),
  );
  const opened = (all.find(namesItsSigner) ?? all[0]) as Opened;
  const message = says`One of the ${{ count: all.length }} signatures was checked.`;
  if (all.length > 1) opened.read.warn('EMBEDDED_PROOF_IGNORED', message, 'signatures');
  return opened;
}

function namesItsSigner(opened: Opened): boolean {
  if (opened.kind === 'other') return false;
  const signer = opened.kind === 'credential' ? opened.credential.issuer : opened.presentation.holder;
  return splitDidUrl(textOf(opened.proof?.kid) ?? '').did === signer;
}

/** Data model 2.0 wraps a token in an object whose id is a `data:` URL. */
export function envelopedToken({ type, id }: JsonObject): string | undefined {
  if (!listOf(type).some((name) => typeof name === 'string' && ENVELOPES.includes(name))) return undefined;
  return /^data:[\w/+.-]*(?:;base64(?:url)?,|[,;])([\w.~+/=-]*)$/.exec(textOf(id) ?? '')?.[1] ?? '';
}

export function isEncrypted(token: string): boolean {
  const parts = token.split('.', 6);
  const header = parts.length === 5 ? readJsonPart(parts[0] ?? '') : undefined;
  return isObject(header) && header.enc !== undefined;
}

const published = perVerifier(() => boundedCache<Promise<Opened>>({ entries: 4096, characters: 24_000_000 }));

/** For accreditations and status lists, which many tokens share: each is decoded, and its signature checked, once. */
export function openPublished(context: CheckContext, token: string): Promise<Opened> {
  return published(context).remember(token, () => openToken(token, context, LIMITS.statusListTokenLength));
}

/** What a token says, with nothing checked. Undefined if it cannot be decoded. */
export async function decodeContent(token: string): Promise<TokenContent | undefined> {
  return (await openToken(token)).content;
}
