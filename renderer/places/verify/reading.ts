import type { Wording } from '@renderer/format/verdicts';
import { FINDINGS } from '@shared/findings';
import type { CheckStatus, Report } from '@shared/report';
import { isPresentation, outcomeOf, partsOf } from '@shared/report-parts';

const BASE_TYPES = new Set(['VerifiableCredential', 'VerifiableAttestation', 'VerifiablePresentation']);

export function titleOf(report: Report): string {
  if (isPresentation(report)) return 'Presentation';
  const fallback = report.format === 'unknown' ? 'Token' : 'Credential';
  return report.types.findLast((type) => !BASE_TYPES.has(type))?.slice(0, 60) ?? fallback;
}

const ENVELOPE = /^(iss|sub|aud|iat|nbf|exp|jti|cnf|status|vct.*|_sd.*)$/;

/** What a credential states about its holder. */
export function claimsOf({ format, content }: Report): unknown {
  const { vc, ...payload } = content?.payload ?? {};
  if (format === 'mso_mdoc') {
    const [only, another] = Object.values(payload.nameSpaces ?? {});
    return another ? payload.nameSpaces : only;
  }
  if (format === 'sd_jwt_vc')
    return Object.fromEntries(Object.entries(payload).filter(([name]) => !ENVELOPE.test(name)));
  const isWrapped = vc && (format === 'jwt_vc' || format === 'jws_json');
  return ((isWrapped ? vc : payload) as { credentialSubject?: unknown }).credentialSubject;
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
  if (report.issuerUnchecked) return [signature, { word: 'Issuer not checked', tone: 'neutral' }];
  // A forgery can name a trusted issuer.
  if (trusted === 'pass' && signed === 'pass') return [signature, { word: 'Issuer trusted', tone: 'good' }];
  return [signature, { word: 'Trust not established', tone: 'neutral' }];
}
