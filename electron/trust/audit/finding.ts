import type { AuditRule } from '@shared/audit';
import { sha256 } from '../sha256';
import type { Worded } from '../words';

/** A finding as the rules make it. Its severity and remedy follow from its rule. */
export interface Found extends Worded {
  rule: AuditRule;
  did: string;
  attributeId: string | null;

  evidence: Record<string, string>;
}

/** Names the rule and the place, and neither words nor dates. The letter keeps a spreadsheet from reading a number. */
export function findingIdOf({ rule, did, attributeId, evidence }: Found): string {
  const { proxyId, key, record, change, transaction } = evidence;
  const place = JSON.stringify([rule, did, attributeId, proxyId, key, record, change, transaction]);
  return `F-${sha256(place).slice(0, 16).toUpperCase()}`;
}

export const EXPIRY_WARNING_SECONDS = 30 * 24 * 60 * 60;
