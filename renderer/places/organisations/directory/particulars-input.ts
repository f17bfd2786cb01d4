export const linesIn = (text: string): string[] =>
  text
    .split(/[;\n]/)
    .map((item) => item.trim())
    .filter(Boolean);

/** What is empty is left as it is. */
export function particularsInput({
  legalName,
  identifiers,
  decision,
}: Record<'legalName' | 'identifiers' | 'decision', string>) {
  return {
    legalName: legalName.trim() || undefined,
    identifiers: identifiers.trim() ? linesIn(identifiers) : undefined,
    decision: decision.trim() || undefined,
  };
}
