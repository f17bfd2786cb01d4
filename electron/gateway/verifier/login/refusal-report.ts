import type { Check, Report } from '@shared/report';
import type { Refusal, RefusalCode } from './refusal';

const CHECKS: Partial<Record<RefusalCode, Pick<Check, 'id' | 'code'>>> = {
  invalid_token: { id: 'format' },
  invalid_sdjwt: { id: 'holder', code: 'HOLDER_UNPROVEN' },
  invalid_vc_holder: { id: 'holder', code: 'HOLDER_MISMATCH' },
  presentation_replayed: { id: 'nonce', code: 'NONCE_MISMATCH' },
  invalid_vc: { id: 'policy', code: 'COMPLIANCE_MISSING' },
  empty_til_list: { id: 'policy', code: 'ISSUER_NOT_TRUSTED' },
  no_til_defined_for_credential_type: { id: 'policy', code: 'ISSUER_NOT_TRUSTED' },
};

function checkOf({ check, summary, message }: Refusal): Check {
  return check ?? { status: 'fail', message, ...(CHECKS[summary] ?? { id: 'credentials' }) };
}

/** The core's reports, the first of them with the gateway's verdict and with what the scope found besides. */
export function refusalReports(
  reports: readonly Report[],
  refusal: Refusal,
  faults: readonly Refusal[],
  at: Date,
): Report[] {
  const empty = { checks: [], warnings: [], credentials: [], chain: [], evidence: [], types: [] };
  const [first, ...rest] = reports.toSorted((a, b) => Number(a.verdict === 'valid') - Number(b.verdict === 'valid'));
  const added = [...new Set([refusal, ...faults])].filter(({ check }) => !check).map(checkOf);
  const checks = (first?.checks ?? []).filter(({ id, code }) => code || !added.some((check) => check.id === id));
  const judged = {
    verdict: refusal.verdict,
    summary: refusal.message,
    code: checkOf(refusal).code,
    checks: [...checks, ...added],
  };
  return [{ format: 'unknown', at: at.toISOString(), ...empty, ...first, ...judged }, ...rest];
}
