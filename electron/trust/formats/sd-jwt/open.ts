import { TrustdeskError } from '@shared/errors/index';
import { isObject, textOf } from '../../json';
import { decodeJws, refuseLongToken } from '../../jws/decode';
import { LIMITS } from '../../limits';
import type { JsonObject } from '../../records';
import { jwsProof } from '../../signers/jws-proof';
import { isoOf } from '../../time';
import { readClaimDate, readTextDate, validityOf } from '../../verify/dates';
import { Findings, quoted } from '../../verify/findings';
import { CONTEXT_V1, withBaseTypes } from '../../vocabulary';
import { readObjects, readText } from '../claims';
import { readCredential, readReferences, type Credential } from '../credential';
import type { OpenedCredential } from '../opened';
import { digestOf, disclose } from './disclosures';
import { checkKeyBinding } from './key-binding';

const MEDIA = /^(application\/)?(dc|vc|vc\+ld\+json)\+sd-jwt$/i;

/** What is said about the credential, and not about its subject. */
const FRAME = new Set([
  'iss',
  'sub',
  'jti',
  'iat',
  'nbf',
  'exp',
  'cnf',
  'vct',
  'vct#integrity',
  'status',
  '_sd',
  '_sd_alg',
  'credentialSchema',
  'credentialStatus',
  'termsOfUse',
]);

export function openSdJwt(token: string): OpenedCredential {
  refuseLongToken(token);
  const [signed = '', ...rest] = token.split('~', LIMITS.disclosures + 3);
  const bindingToken = rest.pop() ?? '';
  if (rest.length > LIMITS.disclosures) {
    throw new TrustdeskError('LIMIT_EXCEEDED', `The token has more than ${LIMITS.disclosures} disclosures.`);
  }
  const jws = decodeJws(signed);
  const { header, payload } = jws;
  const read = new Findings();
  if (header.typ === undefined) read.warn('CLAIM_GAP', 'The header has no typ.', 'header.typ');
  else if (typeof header.typ !== 'string' || !MEDIA.test(header.typ)) {
    read.fail(
      'format',
      'CLAIM_MALFORMED',
      `The header's typ is ${quoted(header.typ)}, which is not an SD-JWT credential's.`,
      'header.typ',
    );
  }

  const { claims, disclosures } = disclose(read, payload, rest);
  const isByCertificate = claims.iss === undefined && claims.vct !== undefined && header.x5c !== undefined;
  const credential = readClaims(read, claims, isByCertificate);
  credential.isPartial = Boolean(disclosures?.withheld.length);
  const hidden = disclosures?.withheld.find(({ path }) => /^(vc\.)?credentialStatus(\.|$)/.test(path));
  if (hidden) {
    const message = 'Part of the status is withheld, so a revocation cannot be ruled out.';
    read.unknown('status', 'CLAIM_WITHHELD', message, hidden.path);
  }
  const binding = {
    token: bindingToken,
    expectedHash: digestOf(payload)?.(token.slice(0, token.length - bindingToken.length)),
    confirmation: credential.confirmation,
  };
  return {
    kind: 'credential',
    format: 'sd_jwt_vc',
    content: { header, payload: claims },
    read,
    credential,
    disclosures,
    checkProof: isByCertificate
      ? cannotCheckCertificate
      : jwsProof(jws, {
          did: credential.issuer,
          purpose: 'assertionMethod',
          at: credential.issuedAt,
          hasMetadata: true,
        }),
    checkPossession: (inquiry, presenter) => checkKeyBinding(inquiry, binding, presenter),
  };
}

async function cannotCheckCertificate(findings: Findings): Promise<undefined> {
  const message = 'The issuer is named by its certificate alone, which is not supported.';
  findings.unknown('signature', 'FORMAT_UNSUPPORTED', message, 'header.x5c');
}

function readClaims(read: Findings, claims: JsonObject, isByCertificate: boolean): Credential {
  if (claims.vct === undefined && isObject(claims.vc))
    return readCredential(read, claims.vc, { claims, mirrored: true });
  if (claims.vct === undefined && claims['@context']) return readCredential(read, claims, { claims, mirrored: false });

  const [issuer, holder, id, type] = ['iss', 'sub', 'jti', 'vct'].map((name) => readText(read, claims[name], name));
  if (!issuer && !isByCertificate) read.fail('claims', 'CLAIM_MISSING', 'The credential names no issuer.', 'iss');
  if (!type) read.fail('claims', 'CLAIM_MISSING', 'The credential names no type.', 'vct');
  const [iat, nbf, exp] = ['iat', 'nbf', 'exp'].map((name) => readClaimDate(read, claims[name], name));
  // Some issuers add a vct to a W3C credential, whose own dates and status still hold.
  const [w3c, prefix]: [JsonObject, string] = isObject(claims.vc)
    ? [claims.vc, 'vc.']
    : [claims['@context'] ? claims : {}, ''];
  const stated = (...names: string[]) => names.map((name) => readTextDate(read, w3c[name], prefix + name));
  const subject = Object.fromEntries(Object.entries(claims).filter(([name]) => !FRAME.has(name)));
  const credential: Credential = {
    issuer,
    id,
    types: type ? [type] : [],
    holders: holder ? [holder] : [],
    subjects: [subject],
    issuedAt: (iat ?? nbf)?.seconds,
    validity: validityOf(
      [nbf, ...stated('validFrom', 'issuanceDate')],
      [exp, ...stated('validUntil', 'expirationDate')],
    ),
    ...readReferences(read, claims, claims, ''),
    grants: [],
    confirmation: isObject(claims.cnf) ? claims.cnf : undefined,
    document: claims,
    prefix: '',
  };
  if (prefix) credential.statuses.push(...readObjects(read, w3c.credentialStatus, 'vc.credentialStatus'));
  if (claims.status !== undefined && !isObject(claims.status)) credential.statuses.push({ type: 'status' });
  return { ...credential, asDataModel: asDataModel(credential, claims) };
}

/** The registry's schemas are written for the W3C data model, so they are applied to this view of the claims. */
function asDataModel(
  { id, issuer, types, holders, subjects, issuedAt, validity }: Credential,
  claims: JsonObject,
): JsonObject {
  const start = validity.from?.seconds ?? issuedAt;
  const iso = (seconds?: number) => (seconds === undefined ? undefined : isoOf(seconds));
  const view = {
    '@context': [CONTEXT_V1],
    id,
    type: withBaseTypes(types),
    issuer,
    issued: iso(issuedAt),
    issuanceDate: iso(start),
    validFrom: iso(start),
    expirationDate: iso(validity.until?.seconds),
    credentialSubject: { ...subjects[0], ...(textOf(holders[0]) && { id: holders[0] }) },
    credentialSchema: claims.credentialSchema,
    credentialStatus: claims.credentialStatus,
    termsOfUse: claims.termsOfUse,
  };
  return Object.fromEntries(Object.entries(view).filter(([, value]) => value !== undefined));
}
