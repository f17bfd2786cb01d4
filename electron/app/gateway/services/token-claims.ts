import { perObject } from '@app/workspace/context';
import type { AcceptedCredential } from '@shared/gateway/service';
import { isObject, valueAt } from '@trust/json';
import type { JsonObject } from '@trust/records';
import { selectorOf } from '../json-path';

type Inclusion = AcceptedCredential['jwtInclusion'];
type Picks = Inclusion['claimsToInclude'];

/** What a resource server takes as the gateway's word. No credential may supply one. */
const RESERVED = new Set([
  ...['iss', 'sub', 'aud', 'exp', 'nbf', 'iat', 'jti', 'nonce', 'azp', 'client_id', 'scope', 'cnf'],
  ...['act', 'may_act', 'acr', 'amr', 'auth_time', 'sid', 'at_hash', 'c_hash'],
]);

function readerOf(key: string, field: string): (document: JsonObject) => unknown {
  if (!key.startsWith('$')) return (document) => valueAt(document, key);
  const select = selectorOf(key, field);
  // A path that can match many gives a list however many it matches, so that the claim keeps its shape.
  const givesList = /\*|\.\.|\[[^\]]*[?:,]/.test(key.replace(/'[^']*'|"[^"]*"/g, ''));
  return (document) => {
    const values = select(document);
    return givesList && values.length > 0 ? values : values[0];
  };
}

export const readersOf = (picks: Picks, field: string) =>
  picks.map(({ originalKey, newKey }, index) => ({
    read: readerOf(originalKey, `${field}.${index}.originalKey`),
    target: (newKey ?? originalKey.replace(/^\$\.?/, '')).split('.'),
  }));

const readers = perObject((picks: Picks) => readersOf(picks, 'claimsToInclude'));

/** What a credential holds at its top. A claim about the holder is under `credentialSubject`. */
const MEMBERS = new Set([
  ...['@context', 'id', 'type', 'issuer', 'name', 'description', 'credentialSubject', 'credentialSchema', 'proof'],
  ...['credentialStatus', 'termsOfUse', 'evidence', 'refreshService', 'relatedResource', 'holder'],
  ...['issuanceDate', 'issued', 'expirationDate', 'validFrom', 'validUntil'],
]);

/** Why the chosen claims would leave a token empty, whatever is presented. */
export function pickFault({ enabled, fullInclusion, claimsToInclude }: Inclusion, isFlat: boolean): string | undefined {
  if (!enabled || fullInclusion) return undefined;
  if (claimsToInclude.length === 0) return 'names none. Name some, or take the whole credential (fullInclusion)';
  const tops = claimsToInclude.map(({ originalKey }) => /^(?:\$\.|\$\[['"])?([@\w]+)/.exec(originalKey)?.[1]);
  if (tops.every((top) => top && !MEMBERS.has(top)))
    return `a credential has no ${tops[0]} at its top. Write a claim about the holder as credentialSubject.${tops[0]}`;
  const isReserved = isFlat && readers(claimsToInclude).every(({ target: [name = ''] }) => RESERVED.has(name));
  return isReserved ? 'only under names that the gateway keeps for itself. Rename them' : undefined;
}

/** Copies as it goes down, since a picked object is shared with the verifier's caches. */
function withValue(root: unknown, [name, ...rest]: string[], value: unknown): unknown {
  if (name === undefined) return value;
  const object = isObject(root) ? root : {};
  return { ...object, [name]: withValue(Object.hasOwn(object, name) ? object[name] : undefined, rest, value) };
}

function picked(document: JsonObject, inclusions: Inclusion[]): JsonObject {
  if (inclusions.some(({ fullInclusion }) => fullInclusion)) return document;
  let claims: JsonObject = {};
  for (const { read, target } of inclusions.flatMap(({ claimsToInclude }) => readers(claimsToInclude))) {
    const value = read(document);
    if (value !== undefined) claims = withValue(claims, target, value) as JsonObject;
  }
  return claims;
}

/** What a token says of the credentials. Undefined if the scope includes none of them. */
export function tokenClaims(
  credentials: readonly { document: JsonObject; accepted: readonly AcceptedCredential[] }[],
  isFlat: boolean,
): JsonObject | undefined {
  const included = credentials.flatMap(({ document, accepted }) => {
    const inclusions = accepted.map(({ jwtInclusion }) => jwtInclusion).filter(({ enabled }) => enabled);
    return inclusions.length > 0 ? [picked(document, inclusions)] : [];
  });
  if (included.length === 0) return undefined;
  if (isFlat) return Object.fromEntries(included.flatMap(Object.entries).filter(([name]) => !RESERVED.has(name)));
  return included.length === 1 ? { verifiableCredential: included[0] } : { verifiablePresentation: included };
}
