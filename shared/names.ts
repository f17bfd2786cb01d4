import type { Named } from './registry';
import { capitalised } from './text';

/** What an accreditor signs about an organisation besides its rights. All of it is public. */
export interface Particulars {
  legalName?: string;
  /** Register numbers, each as `SCHEME:VALUE`. */
  identifiers?: string[];
  /** The reference of the decision on which the accreditation rests. */
  decision?: string;
}

export const MAX_NAME_LENGTH = 200;
export const MAX_IDENTIFIERS = 10;

export function describeParticulars({ legalName, identifiers = [], decision }: Particulars = {}): string {
  return [legalName && `"${legalName}"`, ...identifiers, decision && `decision ${decision}`].filter(Boolean).join(', ');
}

/** Whether what is asked for says anything that what was signed does not. What is left out stays as it is. */
export function changesParticulars(signed: Particulars = {}, asked: Particulars = {}): boolean {
  const listed = (identifiers: string[] = []): string => identifiers.toSorted().join('\n');
  return (
    (asked.legalName !== undefined && asked.legalName !== signed.legalName) ||
    (asked.identifiers !== undefined && listed(asked.identifiers) !== listed(signed.identifiers)) ||
    (asked.decision !== undefined && asked.decision !== signed.decision)
  );
}

const SIMILAR_SCRIPTS = [/\p{Script=Latin}/u, /\p{Script=Cyrillic}/u, /\p{Script=Greek}/u, /\p{Script=Armenian}/u];

/** A whole word in another alphabet is ordinary. One letter of it inside a word is how a name is imitated. */
export function mixesAlphabets(name: string): boolean {
  const words = name.match(/[\p{L}\p{M}\p{Cf}]+/gu) ?? [];
  return words.some((word) => SIMILAR_SCRIPTS.filter((script) => script.test(word)).length > 1);
}

export const NAME_DOUBTS = {
  duplicate: 'another organisation has the same name',
  'look-alike': "looks like another organisation's name",
  'mixed-alphabets': 'mixes alphabets',
} as const;

export type NameDoubt = keyof typeof NAME_DOUBTS;

const SOURCES = {
  local: 'your name for it',
  identity: 'your identity',
  invitation: 'as it was invited',
  registry: 'self-declared',
};

function sourceOf({ nameSource, vouchedBy }: Omit<Named, 'did'>): string | undefined {
  if (nameSource !== 'accreditor') return nameSource && SOURCES[nameSource];
  return `vouched for by ${vouchedBy?.name ?? vouchedBy?.did ?? 'its accreditor'}`;
}

/** On whose word a name is shown. */
export const nameSourceText = (named: Omit<Named, 'did'>): string | undefined =>
  named.nameSource && capitalised(sourceOf(named) ?? '');

export const legalNameText = ({ legalName, vouchedBy }: Omit<Named, 'did'>): string =>
  legalName ? `${legalName}, ${sourceOf({ nameSource: 'accreditor', vouchedBy })}` : '';

/** What the accreditor signed besides the name that is shown. */
export function signedFacts({ nameSource, legalName, identifiers = [], vouchedBy }: Named): string {
  if (nameSource === 'accreditor') return identifiers.join(', ');
  return vouchedBy
    ? `${describeParticulars({ legalName, identifiers })}, vouched for by ${vouchedBy.name ?? vouchedBy.did}.`
    : '';
}

/** For a report: on whose word a stranger's name stands, and why it may mislead. */
export function nameRemarks(named: Named): string[] {
  const { nameSource, nameDoubt } = named;
  const source = nameSource === 'accreditor' || nameSource === 'registry' ? sourceOf(named) : undefined;
  return [source, nameDoubt && NAME_DOUBTS[nameDoubt]].filter((remark) => remark !== undefined);
}
