import type { Particulars } from '@shared/names';
import type { Grant, Role } from '@shared/registry';
import { idOf, isObject, listOf, stringsOf, textOf } from '@trust/json';
import { tryDecodeJws } from '@trust/jws/decode';
import { nameIn, readParticulars } from '@trust/particulars';
import type { Attribute, JsonObject } from '@trust/records';
import { readDateTime, readNumericDate } from '@trust/time';
import { BASE_TYPES, TYPES } from '@trust/vocabulary';

/** What an attribute's body says of itself. It is for finding and showing things: none of it is verified. */
export interface Filing {
  signer?: string;
  keyId?: string;
  /** In seconds. */
  issuedAt?: number;
  validFrom?: number;
  validUntil?: number;
  subject?: string;
  name?: string;
  particulars: Particulars;
  grants: Grant[];
  reservedId?: string;
  cites: { did: string; id: string }[];
  statusUrls: string[];
}

const MAX_ENTRIES = 100;
const GENERIC_TYPES = new Set<string>([...BASE_TYPES, TYPES.accreditation]);
const CITATION = /\/issuers\/([^/]+)\/attributes\/(?:0x)?([0-9a-f]{64})\/?(?:$|[?#])/i;

const objectsOf = (value: unknown): JsonObject[] => listOf(value).filter(isObject).slice(0, MAX_ENTRIES);

/** In milliseconds. */
function instants(claim: unknown, ...dates: unknown[]): number[] {
  const seconds = [readNumericDate(claim), ...dates.map((date) => readDateTime(date)?.seconds)];
  return seconds.flatMap((value) => (value === undefined ? [] : [value * 1000]));
}

export function readFiling(body: string): Filing | undefined {
  const jws = body ? tryDecodeJws(body) : undefined;
  if (!jws) return undefined;
  const { header, payload } = jws;
  const credential = payload.vc ?? payload;
  if (!isObject(credential) || credential.credentialSubject === undefined) return undefined;
  const [subject = {}] = objectsOf(credential.credentialSubject);
  const starts = instants(payload.nbf, credential.validFrom, credential.issuanceDate);
  const ends = instants(payload.exp, credential.expirationDate, credential.validUntil);
  // In the verifier's order, as it asks for the signer's keys at this very second.
  const stated = [credential.issued, credential.issuanceDate, credential.validFrom];
  return {
    signer: textOf(payload.iss) ?? idOf(credential.issuer),
    keyId: textOf(header.kid),
    issuedAt:
      readNumericDate(payload.iat) ?? readDateTime(stated.find(Boolean))?.seconds ?? readNumericDate(payload.nbf),
    validFrom: starts.length > 0 ? Math.max(...starts) : undefined,
    validUntil: ends.length > 0 ? Math.min(...ends) : undefined,
    subject: textOf(subject.id),
    name: nameIn(subject.legalName ?? subject.name ?? subject.preferredName),
    particulars: readParticulars(subject),
    grants: objectsOf(subject.accreditedFor).map(({ schemaId, types, limitJurisdiction }) => ({
      schemaId: textOf(schemaId),
      types: stringsOf(types).filter((type) => !GENERIC_TYPES.has(type)),
      jurisdictions: stringsOf(limitJurisdiction),
    })),
    reservedId: /^(?:0x)?([0-9a-f]{64})$/i.exec(textOf(subject.reservedAttributeId) ?? '')?.[1]?.toLowerCase(),
    cites: objectsOf(credential.termsOfUse).flatMap(({ id }) => {
      const [, did, attributeId] = CITATION.exec(textOf(id) ?? '') ?? [];
      return did && attributeId ? [{ did: did.replace(/%3a/gi, ':'), id: attributeId.toLowerCase() }] : [];
    }),
    statusUrls: objectsOf(credential.credentialStatus).flatMap((entry) => textOf(entry.statusListCredential) ?? []),
  };
}

export function typesOf(filing: Filing | undefined): string[] {
  return [...new Set(filing?.grants.flatMap(({ types }) => types))].slice(0, MAX_ENTRIES);
}

export function roleOf({ issuerType }: Pick<Attribute, 'issuerType'>): Role | undefined {
  return issuerType === 'Revoked' ? undefined : issuerType;
}
