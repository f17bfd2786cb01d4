import { expect, it } from 'vitest';
import { openDesk } from '../app/chain/desk';
import { report, seconds, sized } from './harness';

it("works out the impact of revoking a root without reading each issuer's record", async () => {
  const issuers = Math.max(600, sized(10_000));
  const desk = await openDesk({ issuers });
  const syncing = await seconds(() => desk.ask('registry.sync', {}));

  let affected = 0;
  const assessing = await seconds(async () => {
    const target = { as: 'support-office', did: desk.sandbox.generated(0).did };
    affected = (await desk.ask('chain.impact', target)).counts.accreditations;
  });
  expect(affected).toBeGreaterThan(50);
  report(`impact of revoking a root with ${affected} accreditations below`, assessing, ' s');
  report(`the same, against a sync of ${issuers} issuers`, assessing / syncing, '×');
});
