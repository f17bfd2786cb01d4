import type { TokenContent } from '@shared/report';

export interface FoundField {
  /** Dotted, from the top of the decoded token. */
  path: string;
  value: unknown;
}

function follow(content: TokenContent, steps: string[]): unknown {
  let value: unknown = content;
  for (const step of steps) {
    if (typeof value !== 'object' || value === null || !Object.hasOwn(value, step)) return undefined;
    value = (value as Record<string, unknown>)[step];
  }
  return value;
}

/** Where a check's field is in the decoded token. A field that the token lacks is nowhere. */
export function findField(content: TokenContent | undefined, field: string | undefined): FoundField | undefined {
  if (!content || !field) return undefined;
  const steps = field.split(/[.[\]]/).filter(Boolean);
  const places = steps[0] === 'header' ? [[]] : [['payload'], ['header']];
  for (const place of places) {
    const value = follow(content, [...place, ...steps]);
    if (value !== undefined) return { path: [...place, ...steps].join('.'), value };
  }
  return undefined;
}
