import type { CheckContext } from '../../checks/context';
import { readClaimDate, readTextDate, validityOf } from '../../checks/dates';
import { Findings, overLimit, says } from '../../checks/findings';
import { isObject, textOf } from '../../json';
import { decodeJws, readJsonPart, refuseLongToken, tryDecodeJws } from '../../jws/decode';
import { LIMITS } from '../../limits';
import type { JsonObject } from '../../records';
import { checkOf, proofOf } from '../../signers/jws-proof';
import { isoOf } from '../../time';
import { CONTEXT_V1, withBaseTypes } from '../../vocabulary';
import { checkMediaType, NO_ISSUER, readObjects, readText, signerOf, toleranceFor } from '../claims';
import { readCredential, readReferences, type Credential } from '../credential';
import { contentOf } from '../jwt';
import type { Opened, Presenter } from '../opened';
import { challengeOf, readPresentation } from '../presentation';
import { digestOf, disclose } from './disclosures';
import { checkKeyBinding } from './key-binding';

/** These say nothing of what a token is for. */
const near = /^(application\/)?(jwt|jose|jws|sd[-+_]jwt|v[cp]\+jwt)$/i;
const MEDIA = {
  credential: { own: /^(application\/)?(dc|vc|vc\+ld\+json)\+sd-jwt$/i, near, isOpen: true },
  presentation: { own: /^(application\/)?(vp|vp\+ld\+json)\+sd-jwt$/i, near, isOpen: true },
};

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

export function openSdJwt(token: string): Opened {
  const read = new Findings();
  const { signed, encoded, bindingToken } = split(read, token);
  const jws = decodeJws(signed);
  const { header, payload } = jws;
  const proof = proofOf(jws);
  const { claims, disclosures } = disclose(read, payload, encoded);
  const content = { header, payload: claims };
  const w3c = contentOf(claims);
  const binding = {
    token: bindingToken,
    expectedHash: digestOf(payload)?.(token.slice(0, token.length - bindingToken.length)),
    confirmation: isObject(claims.cnf) ? claims.cnf : undefined,
  };
  const checkPossession = (context: CheckContext, presenter?: Presenter) =>
    checkKeyBinding(context, binding, presenter);

  if (claims.vct === undefined && w3c.kind === 'other') {
    const message = 'This is an SD-JWT, but it names no type of credential (vct), so what it is for cannot be told.';
    if (disclosures) read.unknown('format', 'FORMAT_UNSUPPORTED', message, 'vct');
    const signer = textOf(claims.iss);
    const checkProof = checkOf(proof, { did: signer, purpose: 'assertionMethod', hasMetadata: true });
    return { kind: 'other', format: 'sd_jwt_vc', content, read, signer, proof, checkProof, checkPossession };
  }
  if (claims.vct === undefined && w3c.kind === 'presentation') {
    const presentation = readPresentation(read, w3c.document, { claims, mirrored: w3c.mirrored });
    checkMediaType(read, header, 'an SD-JWT presentation', MEDIA.presentation, presentation.holder);
    if (bindingToken !== '') {
      read.unknown('holder', 'FORMAT_UNSUPPORTED', 'A key-binding JWT after a presentation is not supported.');
      presentation.challenge = challengeOf({ ...tryDecodeJws(bindingToken)?.payload, ...claims });
    }
    const checkProof = checkOf(proof, { did: presentation.holder, purpose: 'authentication' });
    return { kind: 'presentation', format: 'vp+sd-jwt', content, read, presentation, proof, checkProof };
  }

  const credential =
    claims.vct === undefined && w3c.document
      ? readCredential(read, w3c.document, { claims, mirrored: w3c.mirrored })
      : readClaims(read, claims, header.x5c !== undefined);
  checkMediaType(read, header, 'an SD-JWT credential', MEDIA.credential, credential.issuer);
  if (claims.vct !== undefined && header.x5c !== undefined && header.typ === 'vc+sd-jwt') {
    const message = says`The typ ${{ found: header.typ }} is that of earlier drafts, and ${{ expected: 'dc+sd-jwt' }} replaces it.`;
    read.warn('FORMAT_DEPARTURE', message, 'header.typ');
  }
  credential.isPartial = Boolean(disclosures?.withheld.length);
  const hidden = disclosures?.withheld.find(({ path }) => /^(vc\.)?credentialStatus(\.|$)/.test(path));
  if (hidden) {
    const message = 'Part of the status is withheld, so a revocation cannot be ruled out.';
    read.unknown('status', 'CLAIM_WITHHELD', message, hidden.path);
  }
  return {
    kind: 'credential',
    format: 'sd_jwt_vc',
    content,
    read,
    credential,
    disclosures,
    proof,
    checkProof: checkOf(proof, {
      did: credential.issuer,
      purpose: 'assertionMethod',
      at: credential.issuedAt,
      hasMetadata: true,
    }),
    checkPossession,
  };
}

function split(read: Findings, token: string) {
  refuseLongToken(token);
  const [signed = '', ...encoded] = token.split('~', LIMITS.disclosures + 3);
  const last = encoded.at(-1);
  // A key-binding JWT has dots, and so is never read as JSON whole.
  const isUnclosed = last === undefined || Array.isArray(readJsonPart(last));
  if (isUnclosed) read.warn('FORMAT_DEPARTURE', 'The SD-JWT lacks its closing "~", so more may have followed.');
  const bindingToken = isUnclosed ? '' : (encoded.pop() ?? '');
  if (encoded.length > LIMITS.disclosures) throw overLimit('The token has', LIMITS.disclosures, 'disclosures');
  return { signed, encoded, bindingToken };
}

function readClaims(read: Findings, claims: JsonObject, hasCertificate: boolean): Credential {
  const [iss, holder, id, type] = ['iss', 'sub', 'jti', 'vct'].map((name) => readText(read, claims[name], name));
  const issuer = signerOf(read, iss, 'iss');
  if (!issuer && !hasCertificate) read.fail('claims', 'CLAIM_MISSING', NO_ISSUER, 'iss');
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
      toleranceFor(issuer),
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
