import { expect, it } from 'vitest';
import { call } from '@wiring/dispatch';
import { contextOf } from '../../support/context';

it('makes examples that pass and fail for the reasons that they give', async () => {
  const context = await contextOf();
  const outcomes: Record<string, string | undefined> = {};
  for (const { id } of await call(context, 'demo.examples', {})) {
    const { token, audience } = await call(context, 'demo.example', { id });
    const [report] = await call(context, 'verify.check', { text: token, audience });
    outcomes[id] = report?.code ?? report?.verdict;
  }
  expect(outcomes).toEqual({
    sound: 'valid',
    altered: 'SIGNATURE_INVALID',
    borrowed: 'HOLDER_MISMATCH',
    replayed: 'AUDIENCE_MISMATCH',
    early: 'NOT_YET_VALID',
    'self-made': 'ACCREDITATION_MISSING',
    'cut-off': 'TOKEN_MALFORMED',
  });
});
