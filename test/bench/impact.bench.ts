import { expect, it } from 'vitest';
import { openApp } from '../app/governance/chain/fixture';
import { report, seconds, sized } from './harness';

it("works out the impact of revoking a root without reading each issuer's record", async () => {
  const issuers = Math.max(600, sized(10_000));
  const app = await openApp({ issuers });
  const syncing = await seconds(() => app.ask('registry.sync', {}));

  let affected = 0;
  const assessing = await seconds(async () => {
    const target = { as: 'support-office', did: app.sandbox.generated(0).did };
    affected = (await app.ask('chain.impact', target)).counts.accreditations;
  });
  expect(affected).toBeGreaterThan(50);
  report(`impact of revoking a root with ${affected} accreditations below`, assessing, ' s');
  report(`the same, against a sync of ${issuers} issuers`, assessing / syncing, '×');
});
