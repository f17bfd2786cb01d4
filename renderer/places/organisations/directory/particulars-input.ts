import { listIn } from '@renderer/format/typed-lists';

export type Particulars = Record<'legalName' | 'identifiers' | 'decision', string>;

export const identifiersIn = (text: string): string[] => listIn(text, /[;\n]/);

/** What is empty is left as it is. */
export function particularsInput({ legalName, identifiers, decision }: Particulars) {
  return {
    legalName: legalName.trim() || undefined,
    identifiers: identifiers.trim() ? identifiersIn(identifiers) : undefined,
    decision: decision.trim() || undefined,
  };
}
