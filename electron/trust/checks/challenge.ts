import { listOf } from '../json';
import type { CheckContext } from './context';
import { Findings, says, type Words } from './findings';

export const MET = { audience: 'It was made for this audience.', nonce: 'It answers this nonce.' };

export function otherAudience(found: unknown, expected: unknown): Words {
  const madeFor = found === undefined ? 'names no audience' : says`was made for ${{ found }}`;
  return says`The presentation ${madeFor}, and ${{ expected }} was expected.`;
}

/** The `audience` and `nonce` checks. Each is skipped unless the verifier said what to expect. */
export function checkChallenge(context: CheckContext, { audience, nonce }: Challenge): Findings {
  const findings = new Findings();
  const expected = context.options;
  if (expected.audience === undefined) findings.skip('audience', 'No audience was given, so it was not checked.');
  else if (listOf(audience.value).includes(expected.audience)) findings.pass('audience', MET.audience);
  else findings.fail('audience', 'AUDIENCE_MISMATCH', otherAudience(audience.value, expected.audience), audience.field);

  if (expected.nonce === undefined) findings.skip('nonce', 'No nonce was given, so it was not checked.');
  else if (nonce.value === expected.nonce) findings.pass('nonce', MET.nonce);
  else {
    const has = nonce.value === undefined ? 'has no nonce' : says`has the nonce ${{ found: nonce.value }}`;
    const message = says`The presentation ${has}, and ${{ expected: expected.nonce }} was expected.`;
    findings.fail('nonce', 'NONCE_MISMATCH', message, nonce.field);
  }
  return findings;
}

/** For whom, and in answer to what, a holder signed. */
export interface Challenge {
  audience: { field: string; value: unknown };
  nonce: { field: string; value: unknown };
}

/** The `holder` check of a credential that could prove possession and does not. `lack` says what it is without. */
export function checkUnbound(lack: string, isAsked: boolean): Findings {
  const findings = new Findings();
  if (isAsked) return findings.fail('holder', 'HOLDER_UNPROVEN', `${lack}, so it answers no request.`);
  const message = 'Nothing proves that the sender holds this credential: anyone with a copy could send it.';
  return findings.skip('holder', `${lack}.`).warn('POSSESSION_UNPROVEN', message);
}
