import fc from 'fast-check';
import { expect, it } from 'vitest';
import { issuerOf, linesFor } from '@renderer/places/gateway/issuers-list/draft';

function read(values: string) {
  const permission = { type: 'Card', from: '', to: '', claims: [{ claim: 'level', values }] };
  return issuerOf('did:web:example.org', [permission]).credentials[0]!.claims[0]!.allowedValues;
}

it('allows what is typed as a number and as text, and shows which is stored', () => {
  expect(read('777\ntrue\nGOLD\n007\n"12"')).toEqual([777, '777', true, 'true', 'GOLD', '007', '12']);
  expect(linesFor([777, '777', 8, '9', 'GOLD'])).toEqual(['777', '8 (not as text)', '"9"', 'GOLD']);
});

it('reads back exactly the values that it shows', () => {
  const tricky = fc.constantFrom<unknown>(7, '7', '7.0', null, 'null', '7 (not as text)', ' a', 'a\nb', '', [7], '[7]');
  const asSet = (values: unknown[]) => new Set(values.map((value) => JSON.stringify(value)));
  fc.assert(
    fc.property(fc.array(fc.oneof(tricky, fc.jsonValue({ maxDepth: 1 }))), (values) => {
      expect(asSet(read(linesFor(values).join('\n')))).toEqual(asSet(values));
    }),
    { seed: 1 },
  );
});
