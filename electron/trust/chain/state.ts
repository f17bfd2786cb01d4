import type { AccreditationState } from '@shared/endings';
import type { FindingCode } from '@shared/findings';
import type { Standing } from '../verifier-options';

/** The first that applies. */
const OWN_STATES: [FindingCode, AccreditationState][] = [
  ['ACCREDITATION_REVOKED', 'revoked'],
  ['ACCREDITATION_RETIRED', 'retired'],
  ['ACCREDITATION_PENDING', 'invited'],
  ['ACCREDITATION_SUSPENDED', 'suspended'],
  ['ACCREDITATION_EXPIRED', 'expired'],
  ['ACCREDITATION_NOT_YET_VALID', 'not-yet-valid'],
];

/** One word for how an attribute stands. `broken`: it has not ended, and it or a link above it is not sound. */
export function accreditationState({ verdict, chain }: Pick<Standing, 'verdict' | 'chain'>): AccreditationState {
  if (verdict !== 'invalid') return verdict === 'valid' ? 'active' : 'unknown';
  const has = (code: FindingCode) => chain[0]?.checks.some((check) => check.code === code && check.status === 'fail');
  return OWN_STATES.find(([code]) => has(code))?.[1] ?? 'broken';
}
