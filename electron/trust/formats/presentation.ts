import type { Challenge } from '../checks/challenge';
import { readClaimDate, validityOf, type Validity } from '../checks/dates';
import { counted, says, type Findings } from '../checks/findings';
import { listOf } from '../json';
import { LIMITS } from '../limits';
import type { JsonObject } from '../records';
import { TYPES } from '../vocabulary';
import { readFrame, readParty, readText, signerOf, toleranceFor, Twins } from './claims';
import type { JwtClaims } from './credential';

/** What a presentation says, whatever its format. Nothing in it is verified. */
export interface Presentation {
  holder?: string;
  id?: string;
  types: string[];
  issuedAt?: number;
  validity: Validity;
  challenge: Challenge;
  /** Tokens or JSON-LD objects, as they stand in it. */
  credentials: unknown[];
}

export function challengeOf({ aud, nonce }: JsonObject): Challenge {
  return { audience: { field: 'aud', value: aud }, nonce: { field: 'nonce', value: nonce } };
}

export function readPresentation(findings: Findings, document: JsonObject, jwt?: JwtClaims): Presentation {
  const prefix = jwt?.mirrored ? 'vp.' : '';
  const claims = jwt?.claims ?? {};
  const claimed = (name: string) => readText(findings, claims[name], name);
  const statedHolder = readParty(findings, document.holder, `${prefix}holder`);
  const twins = new Twins(findings, claims.iss || statedHolder);
  const agree = (claim: string, field: string, stated: string | undefined, mayLack = !jwt?.mirrored) => {
    const value = claimed(claim);
    if (mayLack && (value === undefined || stated === undefined)) return value ?? stated;
    return twins.text(claim, value, prefix + field, stated);
  };

  const types = readFrame(findings, document, prefix, TYPES.presentation);
  const holder = signerOf(findings, agree('iss', 'holder', statedHolder), `${prefix}holder`);
  if (holder) agree('sub', 'holder', holder, true);
  else if (jwt) findings.fail('claims', 'CLAIM_MISSING', 'The presentation names no holder.', `${prefix}holder`);

  const [iat, nbf, exp] = ['iat', 'nbf', 'exp'].map((name) => readClaimDate(findings, claims[name], name));
  if (jwt?.mirrored && !iat) findings.warn('CLAIM_GAP', 'The presentation has no iat.', 'iat');
  if (jwt?.mirrored && !nbf) findings.warn('CLAIM_GAP', 'The presentation has no nbf.', 'nbf');
  if (jwt && !exp) findings.warn('NO_EXPIRY', 'The presentation never expires, so it can be replayed.', 'exp');

  let credentials = listOf(document.verifiableCredential);
  if (credentials.length > LIMITS.credentialsPerPresentation) {
    const message = says`It holds ${counted({ count: credentials.length }, 'credential')}, and the limit is ${{ limit: LIMITS.credentialsPerPresentation }}.`;
    findings.fail('credentials', 'LIMIT_EXCEEDED', message, `${prefix}verifiableCredential`);
    credentials = [];
  }
  return {
    holder,
    id: agree('jti', 'id', readText(findings, document.id, `${prefix}id`), true),
    types,
    issuedAt: iat?.seconds,
    validity: validityOf([nbf], [exp], toleranceFor(holder)),
    challenge: challengeOf(claims),
    credentials,
  };
}
