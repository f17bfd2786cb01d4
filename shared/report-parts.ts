import type { Check, CheckId, CheckStatus, Report, TokenFormat } from './report';

const GRAVEST_FIRST: CheckStatus[] = ['fail', 'unknown', 'skipped', 'pass'];
const PRESENTATIONS: TokenFormat[] = ['jwt_vp', 'vp+jwt', 'vp+sd-jwt', 'vp+cose', 'ldp_vp', 'wallet_response'];

export const isFault = ({ status }: Pick<Check, 'status'>): boolean => status === 'fail' || status === 'unknown';

export const isPresentation = ({ format, types }: Report): boolean =>
  PRESENTATIONS.includes(format) || (format === 'jws_json' && types.includes('VerifiablePresentation'));

export const WELL_SIGNED = 'Its signature is good.';

/** A key that may sign for its signer did so, whatever else is wrong with the token. */
export function isWellSigned(checks: readonly Check[]): boolean {
  const proofs = checks.filter(({ id }) => id === 'signature' || id === 'key');
  return proofs.length > 0 && proofs.every(({ status }) => status === 'pass');
}

export const skippedChallenges = (checks: readonly Check[]): CheckId[] =>
  checks.filter(({ id, status }) => status === 'skipped' && (id === 'audience' || id === 'nonce')).map(({ id }) => id);

export function failuresFirst(checks: readonly Check[]): Check[] {
  return [...checks].sort((a, b) => GRAVEST_FIRST.indexOf(a.status) - GRAVEST_FIRST.indexOf(b.status));
}

/** The token, then each credential inside it. */
export function partsOf(report: Report): Report[] {
  return [report, ...report.credentials.flatMap(partsOf)];
}

/** A part of which none of these checks passed counts as unknown, so that silence never reads as a pass. */
export function outcomeOf(parts: Report[], ids: CheckId[]): CheckStatus {
  const statuses = parts.map(({ checks }) => checks.filter(({ id }) => ids.includes(id)).map(({ status }) => status));
  if (statuses.flat().includes('fail')) return 'fail';
  const passed = (own: CheckStatus[]) => own.includes('pass') && !own.includes('unknown');
  return statuses.length > 0 && statuses.every(passed) ? 'pass' : 'unknown';
}

/** The report as it would be had its content not been asked for. */
export function withoutContent(report: Report): Report {
  return { ...report, content: undefined, digest: undefined, credentials: report.credentials.map(withoutContent) };
}
