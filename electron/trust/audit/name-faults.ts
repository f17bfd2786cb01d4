import type { AuditRule } from '@shared/audit';
import type { ChainLink, Check } from '@shared/report';
import { LAPSES, type Lapse } from '../chain/lapse';
import type { Words } from '../words';

const BY_CAUSE: Partial<Record<NonNullable<Check['cause']>, AuditRule>> = {
  'wrong-subject': 'wrong-subject',
  'wrong-role': 'issuer-type-mismatch',
  'issued-by-ti': 'issued-by-ti',
  'scope-exceeded': 'scope-exceeded',
};

const BY_CODE: Partial<Record<NonNullable<Check['code']>, AuditRule>> = {
  ACCREDITATION_EXCEEDED: 'scope-exceeded',
  ACCREDITATION_MISSING: 'parent-missing',
  ACCREDITATION_NOT_FOUND: 'parent-missing',
  FOREIGN_REGISTRY: 'parent-missing',
  CHAIN_CYCLE: 'cycle',
  ROOT_UNTRUSTED: 'untrusted-root',
};

/** The audit's name for a fault that the verifier found in an accreditation itself. */
export function ruleOf({ status, code, cause }: Check): AuditRule {
  if (status === 'unknown') return 'not-checked';
  if (cause && /^(SIGNATURE_|KEY_|ALGORITHM_|SIGNER_|DID_NOT_FOUND)/.test(cause)) return 'bad-signature';
  return (cause && BY_CAUSE[cause]) ?? (code && BY_CODE[code]) ?? 'invalid-accreditation';
}

export interface Break {
  rule: AuditRule;
  link: ChainLink;
  /** Follows "It rests on an accreditation of …, which". */
  predicate: Words;
}

/** The first that applies. */
const BY_LAPSE: Record<Lapse, AuditRule> = {
  ACCREDITATION_RETIRED: 'parent-revoked',
  ACCREDITATION_REVOKED: 'parent-revoked',
  ACCREDITATION_SUSPENDED: 'parent-revoked',
  ACCREDITATION_EXPIRED: 'parent-expired',
  ACCREDITATION_NOT_YET_VALID: 'parent-expired',
  ACCREDITATION_PENDING: 'parent-missing',
  ACCREDITATION_NOT_FOUND: 'parent-missing',
};

function breakAt(link: ChainLink): Omit<Break, 'link'> | undefined {
  // A link that has a body is itself there, and what was not found is its parent.
  const has = (lapse: Lapse): boolean =>
    link.checks.some(({ code }) => code === lapse) && !(lapse === 'ACCREDITATION_NOT_FOUND' && link.issuerType);
  const lapse = (Object.keys(BY_LAPSE) as Lapse[]).find(has);
  if (lapse) return { rule: BY_LAPSE[lapse], predicate: LAPSES[lapse](link) };
  if (link.types.length > 0) return undefined;
  if (link.status === 'unknown') return { rule: 'not-checked', predicate: 'is not held' };
  return { rule: 'parent-missing', predicate: 'holds no credential' };
}

/**
 * The nearest link that has ended or is not there. One that is live but faulty has a finding of its own, which is not
 * repeated for everything below it.
 */
export function nearestBreak(above: readonly ChainLink[]): Break | undefined {
  for (const link of above) {
    const found = link.status === 'pass' ? undefined : breakAt(link);
    if (found) return { ...found, link };
  }
  return undefined;
}
