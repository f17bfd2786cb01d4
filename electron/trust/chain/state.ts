import type { AccreditationState } from '@shared/endings';
import type { FindingCode } from '@shared/findings';
import type { Check } from '@shared/report';
import type { JudgedChain } from '../verifier-options';

/** The first that applies. */
const OWN_STATES: [FindingCode, AccreditationState][] = [
  ['ACCREDITATION_REVOKED', 'revoked'],
  ['ACCREDITATION_RETIRED', 'retired'],
  ['ACCREDITATION_PENDING', 'invited'],
  ['ACCREDITATION_SUSPENDED', 'suspended'],
  ['ACCREDITATION_EXPIRED', 'expired'],
  ['ACCREDITATION_NOT_YET_VALID', 'not-yet-valid'],
];

/** The state that a link's own checks give it, and the check that says so. */
export function ownState(checks: readonly Check[]): { state: AccreditationState; check: Check } | undefined {
  for (const [code, state] of OWN_STATES) {
    const check = checks.find((one) => one.code === code && one.status === 'fail');
    if (check) return { state, check };
  }
  return undefined;
}

/** One word for how an attribute stands. `broken`: it has not ended, and it or a link above it is not sound. */
export function accreditationState({ verdict, chain }: Pick<JudgedChain, 'verdict' | 'chain'>): AccreditationState {
  if (verdict !== 'invalid') return verdict === 'valid' ? 'active' : 'unknown';
  return ownState(chain[0]?.checks ?? [])?.state ?? 'broken';
}
