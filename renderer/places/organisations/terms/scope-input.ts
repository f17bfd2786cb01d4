import { listIn } from '@renderer/format/typed-lists';

/** The types are separated by commas. */
export type TypedScope = Record<'types' | 'schema' | 'jurisdiction', string>;

export function scopeInput({ types, schema, jurisdiction }: TypedScope) {
  return {
    types: listIn(types),
    schema: schema.trim() || undefined,
    jurisdictions: jurisdiction ? [jurisdiction] : [],
  };
}
