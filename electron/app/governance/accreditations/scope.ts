import type { ScopeEntry } from '@shared/chain';
import { describeScope, typesOf } from '@shared/chain-words';
import { jurisdictionName } from '@shared/jurisdictions';
import { grantLiesWithin, jurisdictionsLieWithin } from '@trust/chain/rules';
import { multibaseSchemaId } from '@trust/schemas/ids';
import type { RequestedScope } from './grant-request';

const spelling = (entry: ScopeEntry, type: string): string | undefined =>
  entry.types.find((held) => held === type) ?? entry.types.find((held) => held.toLowerCase() === type.toLowerCase());

/** Completes a request from an entry that is held, and asks the verifier's rules. */
function allows(entry: ScopeEntry, { schema, jurisdictions }: RequestedScope, types: readonly string[]): boolean {
  const spelled = types.map((type) => spelling(entry, type) ?? type);
  const granted = { schemaId: schema ?? entry.schema, types: spelled, jurisdictions };
  return (
    grantLiesWithin(granted, { ...entry, schemaId: entry.schema }) &&
    (jurisdictions.length === 0 || jurisdictionsLieWithin(jurisdictions, entry.jurisdictions))
  );
}

function explainMisfit(held: readonly ScopeEntry[], { schema, jurisdictions }: RequestedScope, type: string): string {
  const ofType = held.filter((entry) => spelling(entry, type));
  if (ofType.length === 0) return `covers ${typesOf(held).join(', ') || 'no type'}, and not ${type}`;
  if (schema && !ofType.some((entry) => entry.schema === schema)) {
    const schemas = ofType.map((entry) => multibaseSchemaId(entry.schema)).join(' or ');
    return `covers ${type} with the schema ${schemas}, and not ${multibaseSchemaId(schema)}`;
  }
  return `covers ${describeScope(ofType)}, and not ${jurisdictions.map(jurisdictionName).join(', ')}`;
}

/**
 * Fills in what a request leaves out, so that each entry lies within one entry that is held. Types that are held apart
 * are granted apart. A misfit completes a sentence that starts with the accreditation.
 */
export function fitScope(
  held: readonly ScopeEntry[],
  wantedGrants: readonly RequestedScope[],
): ScopeEntry[] | { misfit: string } {
  const fitted: ScopeEntry[] = [];
  for (const requested of wantedGrants) {
    const whole = held.find((entry) => allows(entry, requested, requested.types));
    if (!whole && requested.types.length === 0) return { misfit: explainMisfit(held, requested, 'plain attestations') };
    const groups = new Map<ScopeEntry, Set<string>>(whole && [[whole, new Set()]]);
    for (const type of requested.types) {
      const entry = whole ?? held.find((candidate) => allows(candidate, requested, [type]));
      if (!entry) return { misfit: explainMisfit(held, requested, type) };
      groups.set(entry, (groups.get(entry) ?? new Set<string>()).add(spelling(entry, type) ?? type));
    }
    for (const [{ schema, jurisdictions }, types] of groups) {
      const where = requested.jurisdictions.length > 0 ? requested.jurisdictions : jurisdictions;
      fitted.push({ types: [...types], schema, jurisdictions: where });
    }
  }
  return fitted;
}

export function covers(held: readonly ScopeEntry[], wantedGrants: readonly RequestedScope[]): boolean {
  return Array.isArray(fitScope(held, wantedGrants));
}

/** No place at all stands for every one. */
export function placesOverlap(one: readonly string[], other: readonly string[]): boolean {
  const reaches = (places: readonly string[], into: readonly string[]): boolean =>
    places.length === 0 || places.some((place) => jurisdictionsLieWithin([place], into));
  return reaches(one, other) || reaches(other, one);
}

/** The types of a request that a scope has too, in any of the same places and under whichever schema. */
export function sharedPart(wantedGrants: readonly RequestedScope[], scope: readonly ScopeEntry[]): RequestedScope[] {
  return wantedGrants.flatMap(({ types, jurisdictions }) => {
    const near = scope.filter((entry) => placesOverlap(entry.jurisdictions, jurisdictions));
    const shared = types.filter((type) => near.some((entry) => spelling(entry, type)));
    return shared.length > 0 ? [{ types: shared, jurisdictions }] : [];
  });
}
