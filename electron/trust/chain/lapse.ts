import type { FindingCode } from '@shared/findings';
import type { ChainLink } from '@shared/report';
import { expiredAt, notValidBefore } from '../checks/dates';
import { describeEnding } from '../endings/words';

type Facts = Pick<ChainLink, 'ending' | 'revocation' | 'issuerType' | 'accreditedBy' | 'validFrom' | 'validUntil'>;

function revoked({ ending, issuerType, accreditedBy: by = '' }: Facts): string {
  if (ending && ending.kind !== 'suspended') return describeEnding(ending);
  return issuerType === 'Revoked' ? describeEnding({ kind: 'revoked', by }) : 'was revoked in its status list';
}

/** Each way in which an accreditation is out of force, from the facts of its link. The verifier and the audit say these. */
export const LAPSES = {
  ACCREDITATION_REVOKED: revoked,
  ACCREDITATION_RETIRED: revoked,
  ACCREDITATION_SUSPENDED: ({ ending }) => (ending ? describeEnding(ending) : 'was suspended in its status list'),
  ACCREDITATION_EXPIRED: ({ validUntil }) => expiredAt(validUntil),
  ACCREDITATION_NOT_YET_VALID: ({ validFrom }) => notValidBefore(validFrom),
  ACCREDITATION_PENDING: (_facts) => 'is reserved, but has not been accepted',
  ACCREDITATION_NOT_FOUND: (_facts) => 'is not in the Trusted Issuers Registry',
} satisfies Partial<Record<FindingCode, (facts: Facts) => string>>;

export type Lapse = keyof typeof LAPSES;

/** `what` names the accreditation, and `remark` ends the first sentence. */
export function describeLapse(what: string, lapse: Lapse, facts: Facts, remark = ''): string {
  const { revocation } = facts;
  const when = revocation ? ` The ledger recorded it at ${revocation.at}, transaction ${revocation.transaction}.` : '';
  return `${what} ${LAPSES[lapse](facts)}${remark}.${when}`;
}
