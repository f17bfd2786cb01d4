import type { AuditRule } from '@shared/audit';

/** A finding as the rules make it. Its severity and remedy follow from its rule. */
export interface Found {
  rule: AuditRule;
  did: string;
  attributeId: string | null;
  message: string;
  evidence: Record<string, string>;
}

export const EXPIRY_WARNING_SECONDS = 30 * 24 * 60 * 60;
