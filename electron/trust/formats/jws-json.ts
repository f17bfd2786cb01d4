import { Buffer } from 'node:buffer';
import { TrustdeskError } from '@shared/errors/index';
import { isObject, listOf } from '../json';
import { decodeJsonPart, type Jws } from '../jws/decode';
import { LIMITS } from '../limits';
import type { JsonObject } from '../records';
import { overLimit } from '../words';

/** The flattened or the general JSON serialisation of a JWS (RFC 7515, 7.2). */
export function isJwsJson(document: JsonObject): boolean {
  const [first] = signaturesOf(document);
  return document['@context'] === undefined && typeof first?.protected === 'string' && 'signature' in first;
}

function signaturesOf(document: JsonObject): JsonObject[] {
  return document.signatures === undefined ? [document] : listOf(document.signatures).filter(isObject);
}

/** The compact form of an SD-JWT in JSON (RFC 9901, 8), or undefined if it is none. Drafts had no `header`. */
export function compactSdJwtOf(document: JsonObject): string | undefined {
  const [first = {}] = signaturesOf(document);
  const carries = (place: unknown): place is JsonObject =>
    isObject(place) && ('disclosures' in place || 'kb_jwt' in place);
  const carrier = [first.header, document].find(carries);
  if (!carrier) return undefined;
  const signed = [first.protected, document.payload, first.signature].map(textPart).join('.');
  return [signed, ...listOf(carrier.disclosures).map(textPart), textPart(carrier.kb_jwt ?? '')].join('~');
}

function textPart(value: unknown): string {
  if (typeof value === 'string') return value;
  throw new TrustdeskError('TOKEN_MALFORMED', 'A part of the JWS in JSON is missing, or is not text.');
}

/** One JWS for each signature. Unprotected headers are not read, since anyone can change them. */
export function decodeJwsJson(document: JsonObject, json: string): Jws[] {
  const signatures = signaturesOf(document);
  if (signatures.length > LIMITS.proofs) {
    throw overLimit('The JWS has', LIMITS.proofs, 'signatures');
  }
  const text = textPart(document.payload);
  return signatures.map((entry) => {
    const encodedHeader = textPart(entry.protected);
    const header = decodeJsonPart(encodedHeader, 'header');
    return {
      header,
      // RFC 7797. It is read from the bytes that are signed, in which half a surrogate pair is no longer itself.
      payload: decodeJsonPart(header.b64 === false ? Buffer.from(text).toString('base64url') : text, 'payload'),
      signingInput: Buffer.from(`${encodedHeader}.${text}`).toString('latin1'),
      signature: textPart(entry.signature),
      json,
    };
  });
}
