import { Buffer } from 'node:buffer';
import type { CheckContext } from '../checks/context';
import { Findings, says, shown, type Words } from '../checks/findings';
import type { Credential } from '../formats/credential';
import { isObject, listOf, parseJson, textOf } from '../json';
import type { JsonObject } from '../records';
import { readDateTime } from '../time';
import { limitHolds } from './claim-limits';
import { lookUpIssuer } from './lists';

/** Any other field may be a restriction, so what has one allows nothing. */
const hasOnly = (value: JsonObject, ...fields: string[]): boolean =>
  Object.entries(value).every(([field, entry]) => entry === null || fields.includes(field));

/** The first list that knows the issuer decides alone, so one that cannot say is not passed over. */
export async function checkIssuersLists(
  context: CheckContext,
  urls: string[],
  credential: Credential,
  types: string[],
): Promise<Findings> {
  const findings = new Findings();
  const { issuer = '' } = credential;
  for (const url of urls) {
    const attributes = await lookUpIssuer(context, findings, url, issuer);
    if (attributes === 'absent') continue;
    if (attributes === undefined) return findings;
    const list = says`The issuers list ${{ url }}`;
    const entries = attributes
      .filter(({ issuerType }) => issuerType !== 'Revoked')
      .map(({ body }) => parseJson(Buffer.from(textOf(body) ?? '', 'base64').toString()));
    if (!entries.every(isObject)) {
      const message = says`${list} holds entries that are not those of an issuers list.`;
      return findings.unknown('policy', 'HOST_UNAVAILABLE', message);
    }
    for (const type of types) findings.adopt(checkTrustedFor(context, entries, credential, type, list));
    return findings.otherwisePass('policy', says`${list} trusts the issuer for these claims.`);
  }
  const message = says`The issuer ${{ did: issuer }} is in none of the policy's issuers lists.`;
  return findings.fail('policy', 'ISSUER_NOT_TRUSTED', message);
}

function checkTrustedFor(
  context: CheckContext,
  entries: JsonObject[],
  { subjects, holders, document, asDataModel }: Credential,
  type: string,
  list: Words,
): Findings {
  const findings = new Findings();
  const ofType = entries.filter(({ credentialsType }) => credentialsType === type);
  const understood = ofType.filter(isUnderstood);
  if (understood.length === 0 && ofType.length > 0) {
    const message = says`${list} trusts the issuer for ${{ types: [type] }} only under a restriction that is not known.`;
    return findings.fail('policy', 'ISSUER_NOT_TRUSTED', message);
  }
  const inDate = understood.filter(({ validFor }) => isWithin(validFor, context.time));
  if (inDate.length === 0) {
    const when = ofType.length > 0 ? ' at this time' : '';
    const message = says`${list} does not trust the issuer for ${{ types: [type] }}${when}.`;
    return findings.fail('policy', 'ISSUER_NOT_TRUSTED', message);
  }
  // In a format of flat claims a rule may be about any but these two, `sub` included.
  const { iss: _issuer, vct: _type, ...flat } = document;
  // A JWT may name its subject in `sub` alone.
  const [id] = holders;
  const ruled = asDataModel ? [flat] : subjects.map((subject) => (id && !subject.id ? { ...subject, id } : subject));
  const holds = (rule: unknown) =>
    isObject(rule) && ruled.every((subject) => limitHolds(rule, subject, asDataModel ?? document));
  const broken = inDate.map(({ claims }) => listOf(claims).find((rule) => !holds(rule)));
  if (broken.includes(undefined)) return findings;
  const [rule] = broken;
  const claim = shown(isObject(rule) ? (textOf(rule.path) ?? rule.name) : rule);
  const message = says`${list} does not allow the issuer this value of ${{ name: claim }}.`;
  return findings.fail('policy', 'CLAIM_NOT_ALLOWED', message, claim);
}

function isUnderstood(entry: JsonObject): boolean {
  const { validFor, claims } = entry;
  return (
    hasOnly(entry, 'credentialsType', 'validFor', 'claims') &&
    (!isObject(validFor) || hasOnly(validFor, 'from', 'to')) &&
    listOf(claims).every((rule) => !isObject(rule) || hasOnly(rule, 'name', 'path', 'allowedValues'))
  );
}

/** A limit that cannot be read is not met. */
function isWithin(validFor: unknown, time: number): boolean {
  if (!isObject(validFor)) return validFor === undefined || validFor === null;
  const limit = (value: unknown, open: number) =>
    value === undefined || value === null ? open : (readDateTime(value)?.seconds ?? NaN);
  return limit(validFor.from, -Infinity) <= time && time <= limit(validFor.to, Infinity);
}
