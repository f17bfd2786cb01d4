import { readdirSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { expect, it, vi } from 'vitest';
import { entryPath } from '@app/workspace/installation';
import { call } from '@wiring/dispatch';
import { auditorOf, findingsOf } from '../../support/registry';
import { startSandbox } from '../../support/sandbox';

vi.mock('@app/workspace/installation', { spy: true });

it('says so when a worker dies or the audit is cancelled, and remembers no partial result', async () => {
  const sandbox = await startSandbox();
  await sandbox.revoke((await sandbox.chain()).tao);
  const { context, sync, workspace } = await auditorOf(sandbox);
  await sync();

  writeFileSync(workspace.path('dies.cjs'), 'process.exit(0)');
  vi.mocked(entryPath).mockReturnValueOnce(workspace.path('dies.cjs'));
  await expect(call(context, 'audit.run', {})).rejects.toMatchObject({ code: 'REGISTRY_WORK_STOPPED' });

  const controller = new AbortController();
  const cancelled = call(context, 'audit.run', {}, { signal: controller.signal, progress: () => controller.abort() });
  setTimeout(() => controller.abort(), 20);
  await expect(cancelled).rejects.toMatchObject({ code: 'CANCELLED' });

  expect(readdirSync(path.join(workspace.home, 'cache', 'mirrors', context.network.id, 'audits'))).toEqual([]);
  expect(await findingsOf(context)).toMatchObject([{ rule: 'parent-revoked' }]);
});

it('judges a long register in workers, as it does a page', async () => {
  const { context, sync } = await auditorOf(await startSandbox(undefined, { issuers: 260 }));
  await sync();
  const page = async (offset: number, limit: number) =>
    (await call(context, 'audit.register', { offset, limit })).items;
  const paged = [...(await page(0, 200)), ...(await page(200, 200))];
  expect(await page(0, 400)).toEqual(paged);
  expect(new Set(paged.map(({ state }) => state))).toEqual(new Set(['active', 'revoked']));
  const active = await call(context, 'registry.list', { state: 'active' });
  expect(active.total).toBe(paged.filter(({ state }) => state === 'active').length);
});
