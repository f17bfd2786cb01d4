import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, rmSync } from 'node:fs';
import { beforeAll, expect, it, vi } from 'vitest';
import { call } from '@wiring/dispatch';
import { openApp, type TestApp } from './fixture';

let app: TestApp;
beforeAll(async () => {
  app = await openApp();
});

async function killedOnce(command: string[], when: () => Promise<boolean>) {
  const child = app.workspace.spawn(command);
  child.stderr.resume();
  await vi.waitUntil(when, { timeout: 120_000, interval: 10 });
  expect(child.kill('SIGKILL')).toBe(true);
  await once(child, 'exit');
}

it('issues a CSV file once when the command died while it wrote --out', async () => {
  app.file('class.csv', 'did,degree\nstudent,One\nstudent,Two\n');
  const command = 'issue --as university --type Diploma --csv class.csv --out class.jwt --yes'.split(' ');
  // Nobody reads this pipe, so the command gets no further than opening it.
  const out = app.workspace.path('class.jwt');
  execFileSync('mkfifo', [out]);
  await killedOnce(command, async () => {
    const { items } = await call(app.context, 'jobs.list', {});
    return items.some(({ title, state }) => title.startsWith('Issue') && state === 'done');
  });
  rmSync(out);

  expect((await app.workspace.run(command)).status).toBe(0);
  const { total } = await call(app.context, 'credentials.list', {});
  expect([total, readFileSync(out, 'utf8').trim().split('\n').length]).toEqual([2, 2]);
});

it('rotates once when the command is killed halfway', async () => {
  const command = 'did rotate signing --as university --yes'.split(' ');
  const signingKeys = async () =>
    (await call(app.context, 'identities.get', { name: 'university' })).keys.filter(({ role }) => role === 'signing');
  const { sandbox } = app.context.ports;
  await sandbox.injectFaults({ holdMining: true });
  await killedOnce(command, async () => (await signingKeys()).length > 1);
  await sandbox.injectFaults({});

  expect((await app.workspace.run(command)).status).toBe(0);
  expect((await signingKeys()).map(({ state }) => state)).toEqual(['retired', 'active']);
});

it('registers a proxy once, and ends well, when the command is killed before it is mined', async () => {
  const command = 'proxy add --as support-office --yes'.split(' ');
  const { sandbox } = app.context.ports;
  await sandbox.injectFaults({ holdMining: true });
  await killedOnce(command, async () =>
    (await call(app.context, 'jobs.list', {})).items.some(({ stage }) => stage === 'sent'),
  );
  await sandbox.injectFaults({});

  expect(await app.workspace.run(command)).toMatchObject({ status: 0 });
  expect((await call(app.context, 'proxies.list', { as: 'support-office' })).items).toHaveLength(1);
});
