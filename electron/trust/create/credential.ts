import { randomUUID } from 'node:crypto';
import { TrustdeskError } from '@shared/errors/index';
import { idOf } from '../json';
import { signJws } from '../jws/sign';
import type { JsonObject } from '../records';
import type { JwsSigner } from '../signer';
import { isoOf, readDateTime, secondsOf } from '../time';
import { CONTEXT_V1, withBaseTypes } from '../vocabulary';

export interface CredentialFrame {
  /** A new `urn:uuid:` unless given. */
  id?: string;
  issuedAt: Date;
  /** `issuedAt` unless given. */
  validFrom?: Date;
  expiresAt?: Date;
}

export interface CredentialDraft extends CredentialFrame {
  /** The two base types are added. */
  types: string[];
  /** `id`, and the claims. */
  subject: JsonObject & { id: string };
  /** From `schemaUrl`. */
  schemaUrl: string;
  /** The issuer's own accreditation, from `attributeUrl`. */
  accreditationUrl?: string;
  /** From `statusEntry`. */
  status?: JsonObject | JsonObject[];
  contexts?: string[];
}

/** The `vc` object, unsigned: for previews, and for checking against its schema. */
export function buildCredential(issuer: string, draft: CredentialDraft): JsonObject {
  const { issuedAt, validFrom = issuedAt, expiresAt, accreditationUrl, status } = draft;
  if (expiresAt && secondsOf(expiresAt) <= secondsOf(validFrom)) {
    throw new TrustdeskError('INVALID_INPUT', 'The credential would expire before it becomes valid.');
  }
  const iso = (date: Date) => isoOf(secondsOf(date));
  return {
    '@context': [CONTEXT_V1, ...(draft.contexts ?? [])],
    id: draft.id ?? `urn:uuid:${randomUUID()}`,
    type: withBaseTypes(draft.types),
    issuer,
    issued: iso(issuedAt),
    issuanceDate: iso(validFrom),
    validFrom: iso(validFrom),
    ...(expiresAt && { expirationDate: iso(expiresAt) }),
    credentialSubject: draft.subject,
    credentialSchema: { id: draft.schemaUrl, type: 'FullJsonSchemaValidator2021' },
    ...(status && { credentialStatus: status }),
    ...(accreditationUrl && { termsOfUse: { id: accreditationUrl, type: 'IssuanceCertificate' } }),
  };
}

/** The JWT payload for a `vc` object, with the claims that mirror it. */
export function credentialPayload(vc: JsonObject): JsonObject {
  return {
    iss: idOf(vc.issuer),
    sub: idOf(vc.credentialSubject),
    jti: vc.id,
    iat: readDateTime(vc.issued)?.seconds,
    nbf: readDateTime(vc.validFrom)?.seconds,
    exp: readDateTime(vc.expirationDate)?.seconds,
    vc,
  };
}

export function signCredential(signer: JwsSigner, vc: JsonObject): Promise<string> {
  return signJws(signer, credentialPayload(vc));
}

export async function createCredential(signer: JwsSigner, draft: CredentialDraft): Promise<string> {
  return signCredential(signer, buildCredential(signer.did, draft));
}
