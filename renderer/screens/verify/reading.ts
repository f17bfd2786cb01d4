import type { Wording } from '@renderer/format/verdicts';
import { FINDINGS } from '@shared/findings';
import type { Check, CheckId, CheckStatus, Report, TokenFormat } from '@shared/report';

const GRAVEST_FIRST: CheckStatus[] = ['fail', 'unknown', 'skipped', 'pass'];
const BASE_TYPES = new Set(['VerifiableCredential', 'VerifiableAttestation', 'VerifiablePresentation']);

export const isFault = ({ status }: Pick<Check, 'status'>): boolean => status === 'fail' || status === 'unknown';

const PRESENTATIONS: TokenFormat[] = ['jwt_vp', 'vp+jwt', 'vp+sd-jwt', 'vp+cose', 'ldp_vp', 'wallet_response'];

export const isPresentation = ({ format, types }: Report): boolean =>
  PRESENTATIONS.includes(format) || (format === 'jws_json' && types.includes('VerifiablePresentation'));

export function failuresFirst(checks: readonly Check[]): Check[] {
  return [...checks].sort((a, b) => GRAVEST_FIRST.indexOf(a.status) - GRAVEST_FIRST.indexOf(b.status));
}

/** The token, then each credential inside it. */
export function partsOf(report: Report): Report[] {
  return [report, ...report.credentials.flatMap(partsOf)];
}

export function titleOf(report: Report): string {
  if (isPresentation(report)) return 'Presentation';
  const fallback = report.format === 'unknown' ? 'Token' : 'Credential';
  return report.types.findLast((type) => !BASE_TYPES.has(type))?.slice(0, 60) ?? fallback;
}

/** The part to show first: where the verdict was decided, or else the first credential. */
export function decidingPart(report: Report): number {
  const parts = partsOf(report);
  for (const status of ['fail', 'unknown']) {
    const index = parts.findIndex(({ checks }) =>
      checks.some((check) => check.status === status && check.id !== 'credentials'),
    );
    if (index >= 0) return index;
  }
  return Math.min(1, parts.length - 1);
}

export function neededHosts(report: Report): string[] {
  return [...new Set(partsOf(report).flatMap((part) => part.neededHosts ?? []))];
}

/** A part of which none of these checks passed counts as unknown, so that silence never reads as a pass. */
export function outcomeOf(parts: Report[], ids: CheckId[]): CheckStatus {
  const statuses = parts.map(({ checks }) => checks.filter(({ id }) => ids.includes(id)).map(({ status }) => status));
  if (statuses.flat().includes('fail')) return 'fail';
  const passed = (own: CheckStatus[]) => own.includes('pass') && !own.includes('unknown');
  return statuses.length > 0 && statuses.every(passed) ? 'pass' : 'unknown';
}

function signatureWording(signed: CheckStatus, parts: Report[]): Wording {
  if (signed === 'pass') return { word: 'Well signed', tone: 'good' };
  if (signed !== 'fail') return { word: 'Signature not established', tone: 'neutral' };
  const faults = parts
    .flatMap(({ checks }) => checks)
    .filter(({ id, status }) => id === 'signature' && status === 'fail');
  return faults.every(({ code }) => code && FINDINGS[code].cause === 'damaged')
    ? { word: 'Signature damaged', tone: 'warn' }
    : { word: 'Badly signed', tone: 'bad' };
}

/** A good signature proves who signed. Whether the signer is to be believed is another question. */
export function signedAndTrusted(report: Report): Wording[] {
  const parts = partsOf(report);
  const signed = outcomeOf(parts, ['signature']);
  const trusted = outcomeOf(
    parts.filter((part) => !isPresentation(part)),
    ['accreditation', 'policy'],
  );
  const signature = signatureWording(signed, parts);
  if (trusted === 'fail') return [signature, { word: 'Issuer not trusted', tone: 'bad' }];
  // A forgery can name a trusted issuer.
  if (trusted === 'pass' && signed === 'pass') return [signature, { word: 'Issuer trusted', tone: 'good' }];
  return [signature, { word: 'Trust not established', tone: 'neutral' }];
}
