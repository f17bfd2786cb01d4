import { z } from 'zod';
import type { AuditRule, AuditSummary } from './audit';

export const DECISIONS = ['accepted', 'to-be-mended', 'mended'] as const;
export type Decision = (typeof DECISIONS)[number];

export const DECISION_WORDS: Record<Decision, string> = {
  accepted: 'Accepted',
  'to-be-mended': 'To be mended',
  mended: 'Mended',
};

/** What someone decided about a finding. It repeats the finding, so that it can be shown once that is gone. */
export const Disposition = z.object({
  findingId: z.string(),
  rule: z.string(),
  did: z.string(),
  decision: z.enum(DECISIONS),
  reason: z.string(),
  author: z.string(),
  date: z.iso.datetime(),
});
export type Disposition = z.infer<typeof Disposition>;

export function dispositionText({ decision, author, date, reason }: Disposition, isStillFound = true): string {
  const doubt = decision === 'mended' && isStillFound ? ', but still found' : '';
  return `${DECISION_WORDS[decision]}${doubt} (${author}, ${date.slice(0, 10)}): ${reason}`;
}

export interface FindingDifference {
  /** `evidence`: both have the finding, on other facts. */
  difference: 'only-in-file' | 'only-here' | 'evidence';
  id: string;
  rule: AuditRule | string;
  did: string;
  message: string;
}

export const DIFFERENCE_WORDS: Record<FindingDifference['difference'], string> = {
  'only-in-file': 'Only in the file',
  'only-here': 'Only found here',
  evidence: 'Other evidence here',
};

export interface Reproduction {
  result: 'identical' | 'differs';
  differences: FindingDifference[];
  /** Who vouches for the file, and what of it is its maker's word. */
  notes: string[];
  summary: AuditSummary;
}
