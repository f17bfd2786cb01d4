import { beforeAll, expect, it, vi } from 'vitest';
import { mirrorOf } from '@app/mirror/mirror-database';
import { findByName } from '@app/mirror/names/find-by-name';
import { invitationStore } from '@app/workspace/stores/invitations';
import { workspaceDatabase } from '@app/workspace/workspace-database';
import { openDatabase } from '@store/database';
import { untilChanged } from '@store/until-changed';
import { createEbsiDid } from '@trust/did/ebsi';
import { day, appOn, openApp, type TestApp } from './governance/chain/fixture';
import { Workspace } from '../support/workspace';

let app: TestApp;
let college: Awaited<ReturnType<typeof appOn>>;

const requestsFor = async (work: () => Promise<unknown>) => Object.keys(await app.sandbox.countRequests(work));

beforeAll(async () => {
  app = await openApp({ issuers: 30 });
  college = await appOn(new Workspace({ TRUSTDESK_PASSPHRASE: 'a passphrase for this test' }), {
    network: app.sandbox.baseUrl,
  });
  const { did } = await college.ask('identities.create', { name: 'college' });
  const rows = [did, ...Array.from({ length: 23 }, createEbsiDid)].map((one, n) => `${one},ti,Diploma,School ${n}`);
  const file = app.file(['did,role,type,name', ...rows].join('\n'));
  await app.run((await app.ask('chain.apply', { as: 'ministry', file })).review);
  await app.ask('registry.sync', {});
});

it('reads no status list of credentials to say what is due, or to export the chain', async () => {
  const listsRead = async (work: () => Promise<unknown>) =>
    (await requestsFor(work)).filter((request) => request.includes('/proxies/'));
  const ofAll = await listsRead(() => app.ask('registry.sync', {}));
  const due = await listsRead(() => app.ask('campaign.due', { as: 'ministry', kind: 'renew', before: day(60) }));

  expect(ofAll.length).toBeGreaterThan(10);
  expect(due).toEqual([expect.stringMatching(/suspension/), expect.stringMatching(/suspension/)]);
  expect(new Set(await listsRead(() => app.ask('chain.export', { as: 'ministry', format: 'csv' })))).toEqual(
    new Set(due),
  );
});

it('asks the registries only about those of many invitations that the ledger says have moved', async () => {
  const stages = async () =>
    Object.fromEntries((await app.ask('chain.invitations', {})).items.map(({ name, stage }) => [name, stage]));
  expect(await requestsFor(stages)).toEqual([expect.stringContaining('eth_blockNumber')]);

  const [first] = invitationStore(app.context).madeFor(college.didOf('college'));
  await college.accept({ text: await app.exported(first!.id) });
  const second = (await app.ask('chain.invitations', { refresh: false })).items[0]!;
  await app.sandbox.plant({
    revisions: [
      {
        did: second.did,
        attributeId: second.attributeId!,
        issuerType: 'Revoked',
        body: '',
        tao: app.didOf('ministry'),
        rootTao: app.didOf('root'),
      },
    ],
  });
  expect(await stages()).toMatchObject({ 'School 0': 'accepted', 'School 1': 'invited', [second.name!]: 'withdrawn' });
});

it('reads the names of the workspace once for many questions, and again after a change', async () => {
  const names = vi.spyOn(invitationStore(app.context), 'names');
  await app.ask('registry.annotate', { did: app.didOf('ministry'), name: 'Board' });
  for (const text of ['School 3', 'School 4']) {
    expect(findByName(app.context, text)?.name).toBe(text);
    expect(await app.ask('registry.search', { text })).toContainEqual(expect.objectContaining({ name: text }));
    expect((await app.ask('directory.list', { text })).items).toContainEqual(expect.objectContaining({ name: text }));
  }
  expect(names).toHaveBeenCalledTimes(3);

  await app.ask('registry.annotate', { did: app.didOf('ministry'), name: 'Agency' });
  expect(findByName(app.context, 'Agency')?.did).toBe(app.didOf('ministry'));
  expect((await app.ask('directory.list', { limit: 1 })).items).toMatchObject([{ name: 'Agency' }]);
});

it('keeps no answer past a write of another process, nor one that a rollback takes back', () => {
  const database = workspaceDatabase(app.context);
  const count = () =>
    untilChanged(
      [database],
      'count',
      () => database.prepare('SELECT count(*) FROM annotation').pluck().get() as number,
    );
  const before = count();
  const other = openDatabase(database.name);
  other.exec("INSERT INTO annotation VALUES ('did:web:a', '', '')");
  other.close();
  expect(count()).toBe(before + 1);

  database.exec('BEGIN; DELETE FROM annotation');
  expect(count()).toBe(0);
  database.exec('ROLLBACK');
  expect(count()).toBe(before + 1);
});

it('finds what an accreditor signed by an index', () => {
  const plan = mirrorOf(app.context).prepare('EXPLAIN QUERY PLAN SELECT * FROM attribute WHERE accredited_by = ?');
  expect(plan.all('')).toMatchObject([{ detail: expect.stringContaining('USING INDEX') }]);
});
