import type { FindingCode } from '@shared/findings';
import type { ChainLink } from '@shared/report';
import { expiredAt, notValidBefore } from '../checks/dates';
import { describeEnding } from '../endings/words';
import { says, type Words } from '../words';

type Lapsed = Pick<ChainLink, 'ending' | 'revocation' | 'issuerType' | 'accreditedBy' | 'validFrom' | 'validUntil'>;

function revoked({ ending, issuerType, accreditedBy: by = '' }: Lapsed): Words {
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
  ACCREDITATION_PENDING: (_link) => 'is reserved, but has not been accepted',
  ACCREDITATION_NOT_FOUND: (_link) => 'is not in the Trusted Issuers Registry',
} satisfies Partial<Record<FindingCode, (link: Lapsed) => Words>>;

export type Lapse = keyof typeof LAPSES;

/** `what` names the accreditation, and `remark` ends the first sentence. */
export function describeLapse(what: Words, lapse: Lapse, link: Lapsed, remark = ''): Words {
  const { revocation } = link;
  const when = revocation
    ? says` The ledger recorded it at ${{ date: revocation.at }}, transaction ${{ transaction: revocation.transaction }}.`
    : '';
  return says`${what} ${LAPSES[lapse](link)}${remark}.${when}`;
}
