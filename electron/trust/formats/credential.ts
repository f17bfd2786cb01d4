import type { Grant } from '@shared/report';
import { readClaimDate, readTextDate, validityOf, type Validity } from '../checks/dates';
import { says, type Findings } from '../checks/findings';
import { isObject, listOf, readEach, stringsOf, textOf } from '../json';
import { LIMITS } from '../limits';
import type { JsonObject } from '../records';
import { CONTEXT_V2, TYPES } from '../vocabulary';
import { NO_ISSUER, readFrame, readObjects, readParty, readText, signerOf, toleranceFor, Twins } from './claims';

/** What a credential says, whatever its format. Nothing in it is verified. */
export interface Credential {
  issuer?: string;
  id?: string;
  types: string[];
  /** Whom it was issued to: `sub`, else the id of each subject. */
  holders: string[];
  subjects: JsonObject[];
  /** In the W3C data model, the ids of the parties that it is about. */
  subjectIds?: string[];
  issuedAt?: number;
  validity: Validity;
  schemas: JsonObject[];
  statuses: JsonObject[];
  /** The ids of its `IssuanceCertificate` terms of use. */
  cited: string[];
  /** `accreditedFor`, of all its subjects. */
  grants: Grant[];
  /** The holder's key (`cnf`). */
  confirmation?: JsonObject;
  /** The `x5c` chain of an issuer that is known by its certificate. `issuer` is then that certificate's subject. */
  certificates?: unknown[];
  /** What its schemas apply to. */
  document: JsonObject;
  /** For a format of flat claims: what a schema that is written for the W3C data model applies to. */
  asDataModel?: JsonObject;
  /** Its holder may have withheld claims. */
  isPartial?: boolean;
  /** What comes before a field's name in this format, such as `vc.`. */
  prefix: string;
}

export interface JwtClaims {
  claims: JsonObject;
  /** In data model 1.1 the claims repeat the `vc` object. In 2.0 they share one object, and dates are the signature's. */
  mirrored: boolean;
}

/** Reads a W3C credential, and records where it breaks the data model or contradicts its JWT claims. */
export function readCredential(findings: Findings, document: JsonObject, jwt?: JwtClaims): Credential {
  const prefix = jwt?.mirrored ? 'vc.' : '';
  const claims = jwt?.claims ?? {};
  const statedIssuer = readParty(findings, document.issuer, `${prefix}issuer`);
  const twins = new Twins(findings, claims.iss || statedIssuer);
  const agree = (claim: string, field: string, stated: string | undefined) => {
    const claimed = readText(findings, claims[claim], claim);
    if (!jwt?.mirrored && (claimed === undefined || stated === undefined)) return claimed ?? stated;
    return twins.text(claim, claimed, prefix + field, stated);
  };

  const types = readFrame(findings, document, prefix, TYPES.credential);
  const issuer = signerOf(findings, agree('iss', 'issuer', statedIssuer), `${prefix}issuer`);
  if (!issuer) findings.fail('claims', 'CLAIM_MISSING', NO_ISSUER, `${prefix}issuer`);

  const subjectField = `${prefix}credentialSubject`;
  const subjects = readObjects(findings, document.credentialSubject, subjectField, LIMITS.subjectsPerCredential);
  if (listOf(document.credentialSubject).length === 0) {
    findings.fail('claims', 'CLAIM_MISSING', 'The credential has no subject.', subjectField);
  }
  const ids = readEach(subjects, ({ id }) => readText(findings, id, `${subjectField}.id`));
  const subject = agree('sub', 'credentialSubject.id', ids.find((id) => id === claims.sub) ?? ids[0]);
  const holders = subject && textOf(claims.sub) ? [subject] : ids;
  const subjectIds = ids.length > 0 ? ids : holders;

  if (jwt && document.proof !== undefined) {
    const message = 'The credential also holds a JSON-LD proof. The JWT signature decides, so it was not checked.';
    findings.warn('EMBEDDED_PROOF_IGNORED', message, `${prefix}proof`);
  }
  const id = agree('jti', 'id', readText(findings, document.id, `${prefix}id`));
  const { issuedAt, validity } = readDates(findings, document, prefix, issuer, jwt);
  const { schemas, statuses, cited } = readReferences(findings, document, claims, prefix);
  return {
    issuer,
    id,
    types,
    holders,
    subjects,
    subjectIds: isStatusList(types) ? [] : subjectIds,
    issuedAt,
    validity,
    schemas,
    statuses,
    cited,
    grants: readGrants(findings, subjects, `${subjectField}.accreditedFor`),
    confirmation: isObject(claims.cnf) ? claims.cnf : undefined,
    document,
    prefix,
  };
}

/** What a credential points to. An IETF status entry among the JWT claims is listed as a `TOKEN_LIST_ENTRY`. */
export function readReferences(findings: Findings, document: JsonObject, { status }: JsonObject, prefix: string) {
  const statuses = readObjects(findings, document.credentialStatus, `${prefix}credentialStatus`);
  if (isObject(status) && status.status_list !== undefined) {
    statuses.push({ ...(isObject(status.status_list) && status.status_list), type: TOKEN_LIST_ENTRY });
  } else if (isObject(status)) {
    // Each of its names is a mechanism, and none of them is known.
    statuses.push({ type: `status.${Object.keys(status).join()}` });
  }
  return {
    schemas: readObjects(findings, document.credentialSchema, `${prefix}credentialSchema`),
    statuses,
    cited: readEach(readObjects(findings, document.termsOfUse, `${prefix}termsOfUse`), ({ type, id }) =>
      listOf(type).includes('IssuanceCertificate') ? (textOf(id) ?? '') : undefined,
    ),
  };
}

export function schemaIdsOf(schemas: JsonObject[]): string[] {
  return readEach(schemas, ({ id }) => textOf(id));
}

export const TOKEN_LIST_ENTRY = 'TokenStatusListEntry';
/** An mdoc's `identifier_list`, with its `id` in hex. */
export const IDENTIFIER_LIST_ENTRY = 'IdentifierListEntry';

export function isStatusList(types: readonly string[]): boolean {
  return types.some((type) => STATUS_LIST_TYPES.includes(type));
}

export const STATUS_LIST_TYPES = [
  'StatusList2021Credential',
  'BitstringStatusListCredential',
  'RevocationList2020Credential',
];

function readDates(findings: Findings, document: JsonObject, prefix: string, issuer?: string, jwt?: JwtClaims) {
  const issued = readTextDate(findings, document.issued, `${prefix}issued`);
  const issuanceDate = readTextDate(findings, document.issuanceDate, `${prefix}issuanceDate`);
  const validFrom = readTextDate(findings, document.validFrom, `${prefix}validFrom`);
  const expirationDate = readTextDate(findings, document.expirationDate, `${prefix}expirationDate`);
  const validUntil = readTextDate(findings, document.validUntil, `${prefix}validUntil`);
  const iat = readClaimDate(findings, jwt?.claims.iat, 'iat');
  const nbf = readClaimDate(findings, jwt?.claims.nbf, 'nbf');
  const exp = readClaimDate(findings, jwt?.claims.exp, 'exp');

  const start = validFrom ?? issuanceDate;
  if (jwt?.mirrored) {
    const twins = new Twins(findings, issuer);
    twins.dates('iat', iat, 'vc.issued', issued);
    twins.dates('nbf', nbf, start?.field ?? 'vc.validFrom', start);
    if (validFrom && issuanceDate) twins.dates(validFrom.field, validFrom, issuanceDate.field, issuanceDate);
    if (expirationDate || !validUntil) twins.dates('exp', exp, 'vc.expirationDate', expirationDate);
  }
  if (!start && !nbf && listOf(document['@context'])[0] !== CONTEXT_V2) {
    findings.warn('CLAIM_GAP', 'The credential does not say when it becomes valid.', `${prefix}issuanceDate`);
  }
  const end = expirationDate ?? exp;
  if (end && validUntil && end.seconds !== validUntil.seconds) {
    const both = says`${{ name: end.field }} is ${{ date: end.seconds }} and ${validUntil.field} is ${{ until: validUntil.seconds }}`;
    findings.warn('TWO_EXPIRY_DATES', says`${both}. The earlier one applies.`, validUntil.field);
  }
  return {
    issuedAt: (iat ?? issued ?? issuanceDate ?? validFrom ?? nbf)?.seconds,
    validity: validityOf([validFrom, issuanceDate, nbf], [expirationDate, validUntil, exp], toleranceFor(issuer)),
  };
}

/** An accreditation may have several subjects, and each holds only its own grants. */
export function heldBy(credential: Credential, did: string): Credential {
  if (credential.subjects.length < 2) return credential;
  const own = credential.subjects.filter(({ id }) => id === did);
  return {
    ...credential,
    grants: own.flatMap(({ accreditedFor }) => listOf(accreditedFor).filter(isObject).map(grantOf)),
  };
}

function grantOf(entry: JsonObject): Grant {
  return {
    schemaId: textOf(entry.schemaId) ?? '',
    types: stringsOf(entry.types),
    jurisdictions: stringsOf(entry.limitJurisdiction),
  };
}

function readGrants(findings: Findings, subjects: JsonObject[], field: string): Grant[] {
  const stated: unknown[] = [];
  for (const { accreditedFor } of subjects) for (const entry of listOf(accreditedFor)) stated.push(entry);
  return readObjects(findings, stated, field, LIMITS.grantsPerAccreditation).map(grantOf);
}

export function statedAttributeId({ subjects }: Credential, did: string): unknown {
  const subject = subjects.find(({ id }) => id === did) ?? subjects[0];
  return subject?.reservedAttributeId ?? undefined;
}
