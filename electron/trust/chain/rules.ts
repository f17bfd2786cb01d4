import type { Grant, Warning } from '@shared/report';
import type { References } from '../references';
import { normaliseSchemaId } from '../schemas/ids';
import { BASE_TYPES, EUROPE, JURISDICTION_PREFIX, roleOf, TYPES, withoutBaseTypes } from '../vocabulary';
import { messageAndFacts, says, type Words } from '../words';

/** An accreditation, as far as its powers go. A `ChainLink` will do. */
export interface AccreditationPowers {
  types: string[];
  grants: Grant[];
}

/** A credential, as far as it needs permission. */
export interface Issuance extends AccreditationPowers {
  /** The URLs or ids of its schemas. */
  schemaIds: string[];
}

export type Permission =
  | { isPermitted: true; warnings: Warning[] }
  /** `reason` goes after the holder's name: "… is not accredited for Diploma". */
  | { isPermitted: false; fault: 'issued-by-ti' | 'scope-exceeded'; reason: Words };

const ACCREDITATION_TYPES: string[] = [TYPES.accreditation, TYPES.toAccredit, TYPES.toAttest];

export function isAccreditation(types: readonly string[]): boolean {
  return types.some((type) => ACCREDITATION_TYPES.includes(type));
}

/** Shaped like what the Support Office files for itself. Whether it is the Support Office is another question. */
export function isSelfAttestation(
  body: AccreditationPowers & { issuer?: string; holders: string[]; cited: string[] },
): boolean {
  const isSelfIssued = body.issuer !== undefined && body.holders.includes(body.issuer) && body.cited.length === 0;
  const grantsRoots = body.grants.some(({ types }) => types.includes(TYPES.trustChain));
  return isSelfIssued && grantsRoots && roleOf(body.types) === 'TI';
}

type Locator = Pick<References, 'locate'>;

/** A registry's schema is known by its id, whatever the host, version or spelling. Any other, by its URL. */
export function schemaIdentity(urlOrId: string, references: Locator): string {
  const { resource } = references.locate(urlOrId);
  return resource?.kind === 'schema' ? resource.id : (normaliseSchemaId(urlOrId) ?? urlOrId);
}

function holdsTypes(held: Grant, types: readonly string[]): boolean {
  return types.every((type) => held.types.includes(type) || BASE_TYPES.includes(type));
}

/** The same schema, and no further types. Without `references`, both schemas are given by their identity. */
export function grantLiesWithin(granted: Grant, held: Grant, references?: Locator): boolean {
  if (granted.schemaId === '' || !holdsTypes(held, granted.types)) return false;
  if (granted.schemaId === held.schemaId) return true;
  return !!references && schemaIdentity(granted.schemaId, references) === schemaIdentity(held.schemaId, references);
}

/** Places nest by their codes: `FIN_…` lies in `FIN`, and all of them in `EUR`. No limit at all means anywhere. */
export function jurisdictionsLieWithin(inner: readonly string[], outer: readonly string[]): boolean {
  if (outer.length === 0 || (inner.length === 1 && inner[0] === outer[0])) return true;
  const codeOf = (uri: string) => uri.replace(/^http:/, 'https:').replace(/\/$/, '');
  const contains = (wide: string, narrow: string) =>
    narrow === wide || narrow.startsWith(`${wide}_`) || (wide === EUROPE && narrow.startsWith(JURISDICTION_PREFIX));
  const places = inner.length > 0 ? inner : [EUROPE];
  return places.every((narrow) => outer.some((wide) => contains(codeOf(wide), codeOf(narrow))));
}

/**
 * Whether an accreditation lets its holder issue a credential. A `VerifiableAuthorisationForTrustChain` also needs
 * its issuer to be the Support Office, which the caller checks.
 */
export function permits(authority: AccreditationPowers, issuance: Issuance, references: Locator): Permission {
  const role = roleOf(authority.types);
  const permitted: Permission = { isPermitted: true, warnings: [] };
  const accredits = isAccreditation(issuance.types);

  if (accredits) {
    if (role !== 'RootTAO' && role !== 'TAO') {
      return { isPermitted: false, fault: 'issued-by-ti', reason: 'is a Trusted Issuer, and may not accredit others' };
    }
    for (const granted of issuance.grants) {
      const covering = authority.grants.filter((held) => grantLiesWithin(granted, held, references));
      if (covering.length === 0 && role === 'TAO') return exceeded('may not accredit for', granted.types, authority);
      const widens =
        covering.length > 0 &&
        !covering.some((held) => jurisdictionsLieWithin(granted.jurisdictions, held.jurisdictions));
      if (widens) {
        const message = says`The jurisdiction granted for ${nameTypes(granted.types)} is wider than the accreditor's own.`;
        permitted.warnings.push({ code: 'JURISDICTION_WIDENS', ...messageAndFacts(message) });
      }
    }
  }
  if (role === 'RootTAO') return permitted;

  // A further type must not ride along on an authorisation to onboard or an accreditation.
  const attested = withoutBaseTypes(issuance.types).filter(
    (type) => type !== TYPES.onboarding && !ACCREDITATION_TYPES.includes(type),
  );
  if (role && attested.length === 0 && (accredits || issuance.types.includes(TYPES.onboarding))) return permitted;

  const isCovered = (held: Grant) =>
    issuance.schemaIds.some((schemaId) =>
      grantLiesWithin({ schemaId, types: attested, jurisdictions: [] }, held, references),
    );
  if (!role || !authority.grants.some(isCovered)) return exceeded('is not accredited for', attested, authority);
  if (role === 'TAO') {
    const message = 'The issuer is a TAO, and attests under an accreditation that is meant for accrediting others.';
    permitted.warnings.push({ code: 'TAO_ATTESTS_DIRECTLY', message });
  }
  return permitted;
}

function exceeded(verb: string, types: string[], { grants }: AccreditationPowers): Permission {
  const hasTypes = grants.some((held) => holdsTypes(held, types));
  return {
    isPermitted: false,
    fault: 'scope-exceeded',
    reason: says`${verb} ${nameTypes(types)}${hasTypes ? ' under this schema' : ''}`,
  };
}

export function nameTypes(types: readonly string[]): Words {
  const named = withoutBaseTypes(types);
  return named.length > 0 ? says`${{ types: named }}` : 'plain attestations';
}
