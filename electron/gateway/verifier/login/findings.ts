import type { GatewayConfig } from '@app/gateway/config/load';
import type { FindingCode } from '@shared/findings';
import type { Check, Report } from '@shared/report';
import { isFault } from '@shared/report-parts';
import { listOf, valueAt } from '@trust/json';
import type { Held } from './held';
import { Refusal, type RefusalCode } from './refusal';

const CLAIM_OF_DATE: Record<string, string> = { 'vc.issuanceDate': 'nbf', 'vc.expirationDate': 'exp' };

/**
 * Keycloak, the usual issuer beside FIWARE's verifier, has left `VerifiableCredential` out of a JWT credential's types
 * and written its dates as numbers. Neither hides anything from the other checks, within the bounds set here.
 */
function isKeycloakForm({ id, code, field = '' }: Check, { family, types, payload }: Held): boolean {
  if (id !== 'claims' || family !== 'jwt') return false;
  const written = valueAt(payload, field);
  // The core judges only so many types, and none may ride along beyond them.
  if (field === 'vc.type')
    return code === 'CLAIM_MISSING' && types.length > 0 && types.length === listOf(written).length;

  // The core has judged the JWT's own claim, so the number must be the same moment, in seconds or milliseconds.
  const claim = CLAIM_OF_DATE[field];
  const seconds = claim && payload[claim];
  if (code !== 'CLAIM_MALFORMED' || typeof written !== 'number' || typeof seconds !== 'number') return false;
  return [written, written / 1000].some((moment) => Math.abs(moment - seconds) < 1);
}

const BY_CODE: Partial<Record<FindingCode, RefusalCode>> = {
  AUDIENCE_MISMATCH: 'invalid_audience',
  NONCE_MISMATCH: 'invalid_nonce',
  HOLDER_MISMATCH: 'invalid_vc_holder',
  CREDENTIAL_REVOKED: 'credential_revoked',
  CREDENTIAL_SUSPENDED: 'credential_revoked',
  CLAIM_NOT_ALLOWED: 'forbidden_claim_or_value',
  COMPLIANCE_MISSING: 'invalid_vc',
};

function summaryOf(
  { id, status, code, cause, requirement, field = '' }: Check,
  { format, credentials }: Report,
): RefusalCode {
  const known = code && BY_CODE[code];
  if (known) return known;
  if (/UNAVAILABLE$/.test(code ?? '') && status === 'unknown') {
    return id === 'status' ? 'status_list_http_failure' : 'evidence_unavailable';
  }
  if (id === 'status') return cause === 'wrong-purpose' ? 'status_list_purpose_mismatch' : 'status_list_unparseable';
  if (id === 'accreditation') return 'invalid_trust_chain';
  if (id === 'policy') {
    if (code === 'CLAIM_MISSING') return 'credential_status_missing';
    const isParticipation = requirement === 'participants' || requirement === 'eidas-certificate';
    if (isParticipation || code === 'CERTIFICATE_UNTRUSTED') return 'invalid_trusted_participant_type';
    return requirement === 'compliance-issuer' ? 'invalid_vc' : 'no_til_defined_for_credential_type';
  }
  if (code === 'CLAIM_MISSING' && credentials.length === 0) {
    if (/issuer$/.test(field)) return 'credential_missing_issuer';
    if (/type$/.test(field)) return 'credential_missing_type';
  }
  if (id === 'schema') return 'invalid_vc';
  return format === 'sd_jwt_vc' ? 'invalid_sdjwt' : 'invalid_token';
}

function refusalOf(check: Check, report: Report): Refusal {
  return new Refusal(summaryOf(check, report), check.message, check);
}

/** The presentation's own faults. Those of its credentials are told with each. */
export function faultsOfPresentation(report: Report): Refusal[] {
  return report.checks
    .filter((check) => isFault(check) && (check.id !== 'credentials' || report.credentials.length === 0))
    .map((check) => refusalOf(check, report));
}

/** A schema that cannot be applied for one of these reasons never can, so no outage changes the outcome. */
const LASTING_SCHEMA_GAPS: (FindingCode | undefined)[] = [
  'OTHER_NETWORK',
  'HOST_NOT_ALLOWED',
  'SCHEMA_UNUSABLE',
  'CLAIM_WITHHELD',
];

/** An operator may accept that a schema or a status cannot be read, and Keycloak's form. Any other fault counts. */
export function faultsOfCredential(held: Held, settings: GatewayConfig['verifier']): Refusal[] {
  const { report, accepted } = held;
  const { validationMode: mode, acceptUnreadSchemas } = settings;
  const mayGoUnread = ({ id, status, code }: Check): boolean =>
    status === 'unknown' &&
    (id === 'schema'
      ? mode !== 'combined' && (acceptUnreadSchemas || accepted.length === 0 || LASTING_SCHEMA_GAPS.includes(code))
      : id === 'status' && !accepted.some(({ credentialStatus }) => credentialStatus.enabled));
  const isExcused = (check: Check): boolean =>
    !accepted.some(({ ebsiChain }) => ebsiChain) &&
    (mayGoUnread(check) || (mode === 'none' && isKeycloakForm(check, held)));
  return report.checks.filter((check) => isFault(check) && !isExcused(check)).map((check) => refusalOf(check, report));
}
