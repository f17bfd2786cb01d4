import { rmSync } from 'node:fs';
import { afterEach, beforeAll, describe, expect, it } from 'vitest';
import { closeMirror, mirrorOf, mirrorPath } from '@app/mirror/mirror-database';
import { journal, journalStore } from '@app/signing/journal';
import { slotHash } from '@app/timestamps/journal-slots';
import { workspaceDatabase } from '@app/workspace/workspace-database';
import { refusal } from '../../support/refusal';
import { startSandbox, type TestSandbox } from '../../support/sandbox';
import { Workspace } from '../../support/workspace';
import { openApp, type TestApp } from './fixture';

let sandbox: TestSandbox;
let app: TestApp;

beforeAll(async () => {
  sandbox = await startSandbox();
  app = await openApp(sandbox);
});
afterEach(() => sandbox.faults());

describe('a snapshot and a report', () => {
  it('are anchored in one step, and an auditor elsewhere sees by whom', async () => {
    const { workspace } = sandbox;
    const by = { did: app.did('ministry') };
    const [snapshot, report] = [workspace.path('registry.snapshot'), workspace.path('report.html')];
    expect(await workspace.ok('snapshot', 'export', snapshot, '--anchor', 'ministry')).toMatchObject([
      { anchor: { by } },
    ]);
    await workspace.ok('audit', '--out', report, '--anchor', 'ministry');

    const auditor = new Workspace();
    const requests = await sandbox.countRequests(async () =>
      expect((await auditor.run(['snapshot', 'check', snapshot])).stdout).toContain('No anchor is known'),
    );
    expect(requests).toEqual({});
    const network = ['--network', sandbox.baseUrl];
    expect(await auditor.ok('snapshot', 'check', snapshot, ...network)).toMatchObject([
      { anchor: { by, anchor: 'snapshot' } },
    ]);
    expect((await auditor.run(['audit', '--snapshot', snapshot])).stderr).toContain('Anchored on the ledger at');
    expect(await auditor.ok('timestamp', 'check', report, ...network)).toMatchObject([
      { timestamp: { by, anchor: 'report' } },
    ]);
    expect((await workspace.run(['anchor', 'snapshot', report, '--as', 'ministry', '--yes'])).status).toBe(2);
  });
});

describe('the journal', () => {
  const check = () => app.ask('jobs.checkJournal', {});

  /** As someone who can write the workspace would: the chain is whole again, and nothing local recalls an anchor. */
  function rebuildFrom(sequence: number, keep: boolean) {
    const { context } = app;
    const entries = [...journalStore(context).batches()].flat().slice(sequence - 1);
    workspaceDatabase(context).exec(`DROP TRIGGER IF EXISTS journal_no_delete;
      DELETE FROM journal WHERE sequence >= ${sequence};
      UPDATE sqlite_sequence SET seq = ${sequence - 1} WHERE name = 'journal'`);
    for (const entry of keep ? entries : [])
      journal(context).record({
        ...entry,
        signer: { did: entry.signer, name: entry.signerName },
        why: 'Nothing to see',
      });
    closeMirror(context);
    for (const suffix of ['', '-wal', '-shm']) rmSync(mirrorPath(context) + suffix, { force: true });
  }

  async function audited() {
    const file = sandbox.workspace.path('journal.jsonl');
    await sandbox.workspace.ok('journal', 'export', file);
    return new Workspace().run([
      'journal',
      'check',
      file,
      '--anchored-by',
      app.did('ministry'),
      '--network',
      sandbox.baseUrl,
    ]);
  }

  it("shows its anchors, past a slot that a stranger has filled in the DID's name", async () => {
    const forged = await app.ask('timestamps.anchorJournal', { as: 'ministry' });
    await app.sendAs('university', forged, (json) =>
      json.replace(Buffer.from(forged.hash).toString('hex'), '30'.repeat(64)),
    );
    await expect(app.sign(forged)).rejects.toMatchObject(refusal('ANCHOR_REFUSED'));
    expect(await check()).toMatchObject({ intact: true, anchors: [] });
    expect(await audited()).toMatchObject({ status: 1, stdout: expect.stringContaining('No anchor by') });
    expect(await app.ask('jobs.checkJournal', { anchoredBy: ['ministry'], offline: true })).toMatchObject({
      intact: true,
      unconfirmed: true,
    });

    const planned = await app.ask('timestamps.anchorJournal', { as: 'ministry' });
    expect(JSON.stringify(planned.review.steps)).toContain(slotHash(app.did('ministry'), 1));
    await app.sign(planned);
    expect(await check()).toMatchObject({
      intact: true,
      anchors: [{ sequence: planned.sequence, by: 'ministry', holds: true }],
    });
    expect(await audited()).toMatchObject({
      status: 0,
      stdout: expect.stringContaining(`Entry ${planned.sequence} was anchored`),
    });
  });

  it('is undetermined while the ledger cannot be asked, unless the mirror is said to be enough', async () => {
    await sandbox.faults({ requests: [{ answer: 404, match: '/timestamp/' }] });
    expect(await sandbox.workspace.run(['journal', 'check'])).toMatchObject({
      status: 3,
      stdout: expect.stringContaining('was not asked'),
    });
    expect(await sandbox.workspace.ok('journal', 'check', '--offline')).toMatchObject([{ anchors: [{ holds: true }] }]);
  });

  it('is found rewritten or cut short, also when the mirror is deleted or forged', async () => {
    rebuildFrom(1, true);
    expect(await app.ask('jobs.checkJournal', { offline: true })).toMatchObject({ intact: true });
    expect(await check()).toMatchObject({ intact: false, faults: [expect.stringContaining('rewritten since')] });
    mirrorOf(app.context).database.exec(`UPDATE ledger_copy SET value = json_set(value, '$.did', 'did:ebsi:zOther')
      WHERE shelf LIKE 'timestamp/%'`);
    expect(await app.ask('jobs.checkJournal', { offline: true })).toMatchObject({ intact: true });
    expect(await check()).toMatchObject({ intact: false });
    expect(await audited()).toMatchObject({ status: 1, stdout: expect.stringContaining('rewritten since') });
    rebuildFrom(5, false);
    expect(await check()).toMatchObject({
      intact: false,
      entries: 4,
      faults: [expect.stringContaining('cut short since')],
    });
    expect((await app.ask('timestamps.anchorJournal', { as: 'ministry' })).review.warnings.join()).toContain(
      'not intact',
    );
  });

  it("only notes an imported identity's anchors of another journal", async () => {
    workspaceDatabase(app.context).exec("UPDATE identity SET origin = 'imported' WHERE name = 'ministry'");
    expect(await check()).toMatchObject({ intact: true, notes: [expect.stringContaining('starts differently')] });
    expect(await app.ask('jobs.checkJournal', { anchoredBy: ['ministry'] })).toMatchObject({ intact: false });
  });
});

it('refuses to anchor a snapshot of another network', async () => {
  const other = new Workspace();
  const snapshot = sandbox.workspace.path('registry.snapshot');
  const { status, stderr } = await other.run(['anchor', 'snapshot', snapshot, '--as', 'ministry', '--yes']);
  expect([status, stderr]).toEqual([1, expect.stringMatching(/of sandbox[^]*\(ANCHOR_REFUSED\)/)]);
});
