import type { Check } from '@shared/report';
import { listOf, valueAt } from '@trust/json';
import type { Held } from './held';

const CLAIM_OF_DATE: Record<string, string> = { 'vc.issuanceDate': 'nbf', 'vc.expirationDate': 'exp' };

/**
 * Keycloak, the usual issuer beside FIWARE's verifier, has left `VerifiableCredential` out of a JWT credential's types
 * and written its dates as numbers. Neither hides anything from the other checks, within the bounds set here.
 */
export function isKeycloakForm({ id, code, field = '' }: Check, { family, types, payload }: Held): boolean {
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
