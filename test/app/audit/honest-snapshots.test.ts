import { writeFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { exportSnapshot } from '@app/audit/snapshots/export-snapshot';
import { heldSnapshot } from '@app/mirror/held-snapshots';
import { mirrorOf } from '@app/mirror/mirror-database';
import { openSnapshot } from '@app/mirror/snapshots/open-snapshot';
import { unwatchedTask } from '@app/workspace/context';
import { GENERATIONS } from '@shared/network';
import type { Mirror } from '@store/mirror/mirror';
import { call } from '@wiring/dispatch';
import { contextOf } from '../../support/context';
import { auditorOf, instant, rewritten } from '../../support/registry';
import { startSandbox } from '../../support/sandbox';
import { Workspace } from '../../support/workspace';

it.each(['current', 'core'] as const)(
  'accuses no honest snapshot, and tells a later retirement: %s',
  async (generation) => {
    const workspace = new Workspace();
    const sandbox = await startSandbox(workspace, { versions: GENERATIONS[generation] });
    const accreditation = ['--as', 'ministry', '--role', 'ti', '--type', 'Diploma', '--out', 'invitation.json'];
    await workspace.ok('search', 'ministry');
    const [{ did }] = await workspace.ok('identity', 'create', 'college');
    const context = await contextOf(workspace);
    await call(context, 'registry.sync', {});
    await workspace.ok('accredit', 'college', ...accreditation);
    const files: string[] = [];
    async function takeSnapshot(name: string) {
      const [file, undated] = [workspace.path(name), workspace.path(`${name}-without-logs`)];
      await exportSnapshot(context, { file }, unwatchedTask());
      const asReleased = rewritten(file, (records, manifest) => {
        manifest.version = 1;
        records.splice(0, Infinity, ...records.filter(({ kind }) => kind !== 'ledger' && kind !== 'event'));
      });
      writeFileSync(undated, asReleased.pack());
      files.push(file, undated);
    }
    await takeSnapshot('invited');
    await workspace.ok('accept', 'invitation.json');
    const register = await call(context, 'audit.register', {});
    expect
      .soft(register.items.filter((row) => row.did === did).map(({ state, reason }) => reason ?? state))
      .toEqual(['active']);
    await takeSnapshot('accepted');
    await call(context, 'registry.sync', {});
    await takeSnapshot('synced');
    const [{ token }] = await workspace.ok('issue', '--as', 'college', '--to', 'student', '--type', 'Diploma');
    const at = await instant();
    await workspace.ok('retire', 'college', '--as', 'ministry', '--reason', 'It has closed');
    await takeSnapshot('retired');
    await call(context, 'registry.sync', {});
    await takeSnapshot('retired-and-synced');

    const auditor = await auditorOf(sandbox);
    writeFileSync(auditor.workspace.path('diploma.jwt'), token);
    const [report] = (await auditor.run('verify', 'diploma.jwt', '--at', at)).records();
    expect.soft(report.summary).toMatch(/Since then: retired at \S+ by did:ebsi:\w+, transaction 0x/);
    for (const file of files) {
      const { id } = await openSnapshot(auditor.context, file);
      const { result, differences } = await call(auditor.context, 'audit.checkAgainstLedger', { id });
      const accusations = differences.filter(({ difference }) => difference !== 'later');
      expect.soft([result, ...accusations], file).toEqual(['agrees']);
    }
  },
  120_000,
);

it('dates the records of many DIDs, and lists their changes, as the mirror did that it came from', async () => {
  const sandbox = await startSandbox(new Workspace(), { issuers: 20 });
  const context = await contextOf(sandbox.workspace);
  await call(context, 'registry.sync', {});
  await sandbox.port.configure({ issuers: 120 });
  await call(context, 'registry.sync', {});
  const file = sandbox.workspace.path('many.gz');
  await exportSnapshot(context, { file }, unwatchedTask());
  const { id } = await openSnapshot(context, file);

  const datesIn = ({ prepare }: Mirror) =>
    prepare(
      `SELECT record.kind, record.did, record.item, record.since, record.until, block, position, is_replayed,
       attribute.since AS indexedSince, attribute.until AS indexedUntil, change.routine
       FROM record LEFT JOIN event ON event.id = event_id LEFT JOIN attribute ON attribute.record_id = record.id
       LEFT JOIN change ON change.record_id = record.id ORDER BY 1, 2, 3, 4, 5`,
    ).all() as any[];
  const dates = datesIn(heldSnapshot(context, id).mirror);
  expect(dates).toEqual(datesIn(mirrorOf(context)));
  expect(dates.filter(({ kind, block }) => kind === 'did' && block !== null).length).toBeGreaterThan(120);
  expect(dates.filter(({ kind, routine }) => kind === 'attribute' && routine === 0).length).toBeGreaterThanOrEqual(100);
}, 120_000);
