import { Buffer } from 'node:buffer';
import { isDeepStrictEqual } from 'node:util';
import { JSONPathEnvironment, type JSONValue } from 'json-p3';
import type { Credential } from '../formats/credential';
import { isObject, listOf, parseJson, textOf } from '../json';
import type { JsonObject } from '../records';
import { readDateTime } from '../time';
import { shown } from '../verify/findings';
import type { Inquiry } from '../verify/inquiry';
import { lookUpIssuer } from './lists';

export const paths = new JSONPathEnvironment();
// These run a list's regular expression on a stranger's text.
for (const name of ['match', 'search']) paths.functionRegister.delete(name);

/** The first list that knows the issuer decides alone, so one that cannot say is not passed over. */
export async function checkIssuersLists(
  inquiry: Inquiry,
  urls: string[],
  credential: Credential,
  types: string[],
): Promise<void> {
  const { issuer = '' } = credential;
  for (const url of urls) {
    const attributes = await lookUpIssuer(inquiry, url, issuer);
    if (attributes === 'absent') continue;
    if (attributes === undefined) return;
    const list = `The issuers list ${shown(url)}`;
    const entries = attributes
      .filter(({ issuerType }) => issuerType !== 'Revoked')
      .map(({ body }) => parseJson(Buffer.from(textOf(body) ?? '', 'base64').toString()));
    if (!entries.every(isObject)) {
      return inquiry.unknown(
        'policy',
        'HOST_UNAVAILABLE',
        `${list} holds entries that are not those of an issuers list.`,
      );
    }
    for (const type of types) checkType(inquiry, entries, credential, type, list);
    return inquiry.otherwisePass('policy', `${list} trusts the issuer for these claims.`);
  }
  inquiry.fail('policy', 'ISSUER_NOT_TRUSTED', `The issuer ${shown(issuer)} is in none of the policy's issuers lists.`);
}

function checkType(
  inquiry: Inquiry,
  entries: JsonObject[],
  { subjects, document, asDataModel }: Credential,
  type: string,
  list: string,
): void {
  const ofType = entries.filter(({ credentialsType }) => credentialsType === type);
  const inDate = ofType.filter(({ validFor }) => isWithin(validFor, inquiry.of.time));
  if (inDate.length === 0) {
    const when = ofType.length > 0 ? ' at this time' : '';
    return inquiry.fail('policy', 'ISSUER_NOT_TRUSTED', `${list} does not trust the issuer for ${shown(type)}${when}.`);
  }
  // In a format of flat claims a rule may be about any but these two, `sub` included.
  const { iss: _issuer, vct: _type, ...flat } = document;
  const ruled = asDataModel ? [flat] : subjects;
  const broken = inDate.map(({ claims }) =>
    listOf(claims).find((rule) => !ruled.every((subject) => holds(rule, subject))),
  );
  if (broken.includes(undefined)) return;
  const [rule] = broken;
  const claim = shown(isObject(rule) ? (textOf(rule.path) ?? rule.name) : rule);
  inquiry.fail('policy', 'CLAIM_NOT_ALLOWED', `${list} does not allow the issuer this value of ${claim}.`, claim);
}

/** A limit that cannot be read is not met. */
function isWithin(validFor: unknown, time: number): boolean {
  if (!isObject(validFor)) return validFor === undefined || validFor === null;
  const limit = (value: unknown, open: number) =>
    value === undefined || value === null ? open : (readDateTime(value)?.seconds ?? NaN);
  return limit(validFor.from, -Infinity) <= time && time <= limit(validFor.to, Infinity);
}

/** An absent claim breaks no rule, and a rule that cannot be read allows nothing. */
function holds(rule: unknown, subject: JsonObject): boolean {
  if (!isObject(rule)) return false;
  const allowed = listOf(rule.allowedValues);
  const isAllowed = (value: unknown) => allowed.some((one) => isDeepStrictEqual(one, value));
  const [path, name] = [textOf(rule.path), textOf(rule.name)];
  if (path === undefined) return name !== undefined && (!Object.hasOwn(subject, name) || isAllowed(subject[name]));
  try {
    const values = paths.query(path, subject as JSONValue).values();
    return values.every((value) => isAllowed(value) || (Array.isArray(value) && value.every(isAllowed)));
  } catch {
    return false;
  }
}
