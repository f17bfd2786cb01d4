import type { Challenge } from '../formats/presentation';
import { listOf } from '../json';
import { quoted } from './findings';
import type { Inquiry } from './inquiry';

/** Records the `audience` and `nonce` checks. Each is skipped unless the verifier said what to expect. */
export function checkChallenge(inquiry: Inquiry, { audience, nonce }: Challenge): void {
  const expected = inquiry.of.options;
  if (expected.audience === undefined) inquiry.skip('audience', 'No audience was given, so it was not checked.');
  else if (listOf(audience.value).includes(expected.audience))
    inquiry.pass('audience', 'It was made for this audience.');
  else {
    const madeFor = audience.value === undefined ? 'names no audience' : `was made for ${quoted(audience.value)}`;
    const message = `The presentation ${madeFor}, and ${quoted(expected.audience)} was expected.`;
    inquiry.fail('audience', 'AUDIENCE_MISMATCH', message, audience.field);
  }

  if (expected.nonce === undefined) inquiry.skip('nonce', 'No nonce was given, so it was not checked.');
  else if (nonce.value === expected.nonce) inquiry.pass('nonce', 'It answers this nonce.');
  else {
    const has = nonce.value === undefined ? 'has no nonce' : `has the nonce ${quoted(nonce.value)}`;
    inquiry.fail(
      'nonce',
      'NONCE_MISMATCH',
      `The presentation ${has}, and ${quoted(expected.nonce)} was expected.`,
      nonce.field,
    );
  }
}
