export const listIn = (text: string): string[] => text.split(',').flatMap((item) => item.trim() || []);

export function scopeInput({ types, schema, jurisdiction }: Record<'types' | 'schema' | 'jurisdiction', string>) {
  return {
    types: listIn(types),
    schema: schema.trim() || undefined,
    jurisdictions: jurisdiction ? [jurisdiction] : [],
  };
}
