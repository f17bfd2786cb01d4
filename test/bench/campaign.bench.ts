import { readdirSync } from 'node:fs';
import { expect, it } from 'vitest';
import { day, openApp } from '../app/governance/chain/fixture';
import { inDays } from '../support/sandbox';
import { measureCommand, report, sized } from './harness';

async function renew(count: number) {
  const app = await openApp();
  const { workspace } = app;
  const { attributeId } = (await app.held('ministry'))[0]!;
  const ministry = { organisation: (await app.signer('ministry')) as any, attributeId, rootTao: app.didOf('root') };
  for (let index = 0; index < count; index++)
    await app.sandbox.accredit(ministry, { particulars: { legalName: `School ${index}` }, expiresAt: inDays(30) });
  await app.ask('registry.sync', {});
  const command = ['campaign', 'renew', '--as', 'ministry', '--before', day(60), '--expires', day(400)];
  const started = await measureCommand(workspace, [...command, '--yes', '--json']);
  expect(started.status, started.stderr).toBe(0);
  expect(readdirSync(workspace.path('invitations'))).toHaveLength(count);
  const chased = await measureCommand(workspace, ['campaign', 'messages', started.records().at(-1).id, '--json']);
  expect(chased.records()).toMatchObject([{ count }]);
  report(`campaign, ${count} renewals`, started.seconds, ' s');
  report(`campaign, ${count} messages`, chased.seconds, ' s');
  return started.seconds + chased.seconds;
}

it('runs a campaign of ten times the size in about ten times the time', async () => {
  const [few, many] = [await renew(sized(100)), await renew(sized(1000))];
  report('campaign, 1,000 against 100', many / few, '×', { atMost: 12 });
});
