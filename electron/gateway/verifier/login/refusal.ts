import { FINDING_ADVICE } from '@shared/findings';
import type { Check } from '@shared/report';
import type { Words } from '@trust/words';

/** Each code that FIWARE's verifier gives as `summary`, and ours, with its OAuth error and HTTP status. */
const REFUSALS = {
  no_state_provided: ['invalid_request', 400],
  no_client_id_provided: ['invalid_request', 400],
  no_scope_provided: ['invalid_scope', 400],
  no_redirect_uri_provided: ['invalid_request', 400],
  NoCallbackProvided: ['invalid_request', 400],
  no_token_provided: ['invalid_request', 400],
  invalid_response_type: ['unsupported_response_type', 400],
  unknown_client: ['invalid_client', 400],
  requested_scope_does_not_exist: ['invalid_scope', 400],
  unsupported_request_mode: ['invalid_request', 400],
  redirect_uri_not_registered: ['invalid_request', 400],
  invalid_redirect_path: ['invalid_request', 400],
  invalid_code_challenge: ['invalid_request', 400],
  unresolvable_request_object: ['invalid_request_uri', 400],
  invalid_request_object: ['invalid_request_object', 400],
  state_in_use: ['invalid_request', 409],
  qr_generation_error: ['server_error', 500],
  no_session: ['invalid_request_uri', 404],
  no_such_session: ['invalid_request', 400],
  callback_failed: ['server_error', 502],

  no_grant_type_provided: ['invalid_request', 400],
  unsupported_grant_type: ['unsupported_grant_type', 400],
  no_code_provided: ['invalid_request', 400],
  invalid_token_request: ['invalid_request', 400],
  no_such_code: ['invalid_grant', 403],
  redirect_uri_does_not_match: ['invalid_grant', 403],
  client_does_not_match: ['invalid_grant', 403],
  invalid_code_verifier: ['invalid_grant', 403],
  unsupported_assertion_type: ['invalid_client', 400],
  invalid_client_assertion: ['invalid_client', 400],
  no_resource_provided: ['invalid_target', 400],
  invalid_subject_token_type: ['invalid_request', 400],
  invalid_requested_token_type: ['invalid_request', 400],
  no_refresh_token_provided: ['invalid_request', 400],
  invalid_refresh_token: ['invalid_grant', 403],

  invalid_token: ['invalid_grant', 400],
  invalid_sdjwt: ['invalid_grant', 400],
  invalid_audience: ['invalid_grant', 400],
  invalid_nonce: ['invalid_grant', 400],
  presentation_replayed: ['invalid_grant', 400],
  query_not_satisfied: ['invalid_grant', 400],
  invalid_vc: ['invalid_grant', 400],
  invalid_vc_holder: ['invalid_grant', 400],
  no_valid_verification_context: ['invalid_grant', 400],
  no_valid_credential_type_provided: ['invalid_grant', 400],
  credential_missing_issuer: ['invalid_grant', 400],
  credential_missing_type: ['invalid_grant', 400],
  credential_contains_non_base_context_type: ['invalid_grant', 400],
  invalid_trusted_participant_type: ['invalid_grant', 400],
  empty_til_list: ['invalid_grant', 400],
  no_til_defined_for_credential_type: ['invalid_grant', 400],
  forbidden_claim_or_value: ['invalid_grant', 400],
  invalid_trust_chain: ['invalid_grant', 400],
  credential_revoked: ['invalid_grant', 400],
  credential_status_missing: ['invalid_grant', 400],
  status_list_purpose_mismatch: ['invalid_grant', 400],
  status_list_unparseable: ['invalid_grant', 400],
  status_list_http_failure: ['temporarily_unavailable', 400],
  evidence_unavailable: ['temporarily_unavailable', 503],
} as const;

export type RefusalCode = keyof typeof REFUSALS;

/** A request that the verifier will not grant. The message is for whoever made it. */
export class Refusal extends Error {
  readonly error: string;
  readonly status: number;
  /** The message without personal data, for the waiting page and the list of logins. */
  readonly plainReason: string;
  readonly verdict: 'invalid' | 'undetermined';

  constructor(
    readonly summary: RefusalCode,
    readonly words: Words,
    /** The verification core's check, if that is the cause. */
    readonly check?: Check,
  ) {
    super(String(words));
    [this.error, this.status] = REFUSALS[summary];
    this.plainReason = check ? FINDING_ADVICE[check.code ?? 'CHECK_FAILED_TO_RUN'] : this.message;
    this.verdict = check?.status === 'unknown' ? 'undetermined' : 'invalid';
  }
}
