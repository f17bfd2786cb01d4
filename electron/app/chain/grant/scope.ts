import type { ScopeEntry } from '@shared/chain';
import { describeScope, typesOf } from '@shared/chain-words';
import { jurisdictionName } from '@shared/jurisdictions';
import { jurisdictionsLieWithin } from '@trust/chain/rules';
import { multibaseSchemaId } from '@trust/schemas/ids';
import type { WishedEntry } from './read-wish';

const spelling = (entry: ScopeEntry, type: string): string | undefined =>
  entry.types.find((held) => held === type) ?? entry.types.find((held) => held.toLowerCase() === type.toLowerCase());

function allows(entry: ScopeEntry, wished: WishedEntry, types: readonly string[]): boolean {
  return (
    types.every((type) => spelling(entry, type)) &&
    (wished.schema ?? entry.schema) === entry.schema &&
    (wished.jurisdictions.length === 0 || jurisdictionsLieWithin(wished.jurisdictions, entry.jurisdictions))
  );
}

function explainMisfit(held: readonly ScopeEntry[], { schema, jurisdictions }: WishedEntry, type: string): string {
  const ofType = held.filter((entry) => spelling(entry, type));
  if (ofType.length === 0) return `covers ${typesOf(held).join(', ') || 'no type'}, and not ${type}`;
  if (schema && !ofType.some((entry) => entry.schema === schema)) {
    const schemas = ofType.map((entry) => multibaseSchemaId(entry.schema)).join(' or ');
    return `covers ${type} with the schema ${schemas}, and not ${multibaseSchemaId(schema)}`;
  }
  return `covers ${describeScope(ofType)}, and not ${jurisdictions.map(jurisdictionName).join(', ')}`;
}

/**
 * Fills in what a wish leaves out, so that each entry lies within one entry that is held. Types that are held apart
 * are granted apart. A misfit completes a sentence that starts with the accreditation.
 */
export function fitScope(
  held: readonly ScopeEntry[],
  wishes: readonly WishedEntry[],
): ScopeEntry[] | { misfit: string } {
  const fitted: ScopeEntry[] = [];
  for (const wished of wishes) {
    const whole = held.find((entry) => allows(entry, wished, wished.types));
    if (!whole && wished.types.length === 0) return { misfit: explainMisfit(held, wished, 'plain attestations') };
    const groups = new Map<ScopeEntry, Set<string>>(whole && [[whole, new Set()]]);
    for (const type of wished.types) {
      const entry = whole ?? held.find((candidate) => allows(candidate, wished, [type]));
      if (!entry) return { misfit: explainMisfit(held, wished, type) };
      groups.set(entry, (groups.get(entry) ?? new Set<string>()).add(spelling(entry, type) ?? type));
    }
    for (const [{ schema, jurisdictions }, types] of groups) {
      const where = wished.jurisdictions.length > 0 ? wished.jurisdictions : jurisdictions;
      fitted.push({ types: [...types], schema, jurisdictions: where });
    }
  }
  return fitted;
}

export function covers(held: readonly ScopeEntry[], wishes: readonly WishedEntry[]): boolean {
  return Array.isArray(fitScope(held, wishes));
}

/** No place at all stands for every one. */
export function placesOverlap(one: readonly string[], other: readonly string[]): boolean {
  const reaches = (places: readonly string[], into: readonly string[]): boolean =>
    places.length === 0 || places.some((place) => jurisdictionsLieWithin([place], into));
  return reaches(one, other) || reaches(other, one);
}

/** The types of a wish that a scope has too, in any of the same places and under whichever schema. */
export function sharedPart(wishes: readonly WishedEntry[], scope: readonly ScopeEntry[]): WishedEntry[] {
  return wishes.flatMap(({ types, jurisdictions }) => {
    const near = scope.filter((entry) => placesOverlap(entry.jurisdictions, jurisdictions));
    const shared = types.filter((type) => near.some((entry) => spelling(entry, type)));
    return shared.length > 0 ? [{ types: shared, jurisdictions }] : [];
  });
}
