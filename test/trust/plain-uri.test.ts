import { fullFormats } from 'ajv-formats/dist/formats';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { PLAIN_URI } from '@trust/schemas/runtime';

it('takes the short way only for what the full URI rule accepts', () => {
  const isUri = fullFormats.uri as (text: string) => boolean;
  fc.assert(
    fc.property(fc.stringMatching(PLAIN_URI), (text) => void expect(isUri(text), text).toBe(true)),
    { seed: 6, numRuns: 3000 },
  );
});
