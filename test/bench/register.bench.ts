import { expect, it } from 'vitest';
import { call } from '@wiring/dispatch';
import { contextOf } from '../support/context';
import { startSandbox } from '../support/sandbox';
import { Workspace } from '../support/workspace';
import { measureCommand, report, sized } from './harness';

async function registerOf(issuers: number) {
  const sandbox = await startSandbox(undefined, { issuers });
  const workspace = new Workspace();
  await call(await contextOf(workspace, { network: sandbox.baseUrl }), 'registry.sync', {});
  await sandbox.port.stop();
  const run = await measureCommand(workspace, ['register', '--json', '--network', sandbox.baseUrl]);
  expect(run.status).toBe(0);
  expect(run.records().filter(({ state }) => state === 'active').length).toBeGreaterThanOrEqual(issuers);
  report(`register of ${issuers} issuers`, run.seconds, ' s');
  report('  its peak memory', run.peakMegabytes, ' MB', { atMost: 600 });
  return run.seconds;
}

it('prints the register in time that grows no faster than the registry', async () => {
  const [small, large] = [await registerOf(sized(10_000)), await registerOf(sized(100_000))];
  report('register: ten times the issuers against the time', large / small, '×', { atMost: 12 });
});
