import type { AuditRule } from '@shared/audit';
import type { ChainLink, Check } from '@shared/report';
import { describeEnding } from '../endings/words';
import { isoOf } from '../time';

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
  predicate: string;
}

function breakAt(link: ChainLink): Omit<Break, 'link'> | undefined {
  const has = (code: Check['code']): boolean => link.checks.some((check) => check.code === code);
  if (link.ending) return { rule: 'parent-revoked', predicate: describeEnding(link.ending) };
  if (link.issuerType === 'Revoked')
    return { rule: 'parent-revoked', predicate: `was revoked by ${link.accreditedBy}` };
  if (has('ACCREDITATION_REVOKED')) return { rule: 'parent-revoked', predicate: 'was revoked in its status list' };
  if (has('ACCREDITATION_SUSPENDED')) return { rule: 'parent-revoked', predicate: 'is suspended' };
  if (has('ACCREDITATION_EXPIRED')) return { rule: 'parent-expired', predicate: `expired at ${link.validUntil}` };
  if (has('ACCREDITATION_NOT_YET_VALID'))
    return { rule: 'parent-expired', predicate: `is not valid before ${link.validFrom}` };
  if (has('ACCREDITATION_PENDING')) return { rule: 'parent-missing', predicate: 'is reserved, but was never filed' };
  if (link.types.length > 0) return undefined;
  if (link.status === 'unknown') return { rule: 'not-checked', predicate: 'is not held' };
  return { rule: 'parent-missing', predicate: link.issuerType ? 'holds no credential' : 'is not in the registry' };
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

export const dateText = (seconds: number | undefined): string => (seconds === undefined ? 'never' : isoOf(seconds));
