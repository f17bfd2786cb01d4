import { TYPES } from '@trust/vocabulary';
import { Rejection } from '../credentials/signature';

/** The credential that a scope asks for: the id of its DCQL query, and the types of which it must have one. */
export interface CredentialQuery {
  id: string;
  types: string[];
}

export const SELF_ATTESTATION: CredentialQuery = { id: 'self_attestation_credential', types: ['SelfAttestation'] };

export const CORE_SCOPES = new Map<string, CredentialQuery>([
  ['did-registry:invite', { id: 'did_registry_invite_credential', types: [TYPES.onboarding] }],
  [
    'issuers-registry:invite',
    { id: 'issuers_registry_invite_credential', types: [TYPES.trustChain, TYPES.toAccredit, TYPES.toAttest] },
  ],
  ...['did-registry', 'issuers-registry', 'schemas-registry', 'policies-registry', 'timestamp'].map(
    (registry) => [`${registry}:write`, SELF_ATTESTATION] as const,
  ),
]);

class ScopeRejection extends Rejection {
  override readonly oauthError = 'invalid_scope';
}

/** Scopes that take a self-attestation combine. A suffix names an instance, and the sandbox has one of each. */
export function readScopes(text: string): { scopes: string[]; query: CredentialQuery } {
  const names = new Set(text.split(' ').map((name) => name.replace(/:0x[0-9a-f]{40}$/i, '')));
  if (!names.delete('openid')) throw new ScopeRejection("scope must include 'openid'");
  const scopes = [...names];
  const queries = scopes.map((scope) => CORE_SCOPES.get(scope));
  const [query] = queries;
  if (!query || queries.includes(undefined)) {
    throw new ScopeRejection(`scope must be 'openid' and some of ${[...CORE_SCOPES.keys()].join(', ')}`);
  }
  if (queries.some((other) => other !== query)) throw new ScopeRejection('An invite scope must be requested alone');
  return { scopes, query };
}
