import { beforeAll, expect, it, onTestFinished } from 'vitest';
import { eventMaker } from '@app/audit/history/history';
import { likelyEventIds } from '@app/audit/history/likely-events';
import { openView } from '@app/mirror/view';
import { workspaceDatabase } from '@app/workspace/workspace-database';
import { filterFor } from '@shared/text';
import { wordsIn } from '@store/mirror/likeness';
import { Workspace } from '../../support/workspace';
import { appOn, day, openApp, type TestApp } from '../governance/chain/fixture';

let app: TestApp;
let audit: string;

const namesOf = ({ items }: { items: { name?: string | null }[] }) => items.map(({ name }) => name).sort();

beforeAll(async () => {
  app = await openApp();
  await app.accredit('root', 'region', { role: 'tao' });
  for (const name of ['north', 'south']) await app.accredit('region', name);
  await app.accredit('ministry', 'lyceum', { expires: day(30) });
  const renewal = await app.send(app.ask('chain.renew', { as: 'ministry', did: 'lyceum', expires: day(77) }));
  await app.accept({ invitation: renewal });
  await app.run(app.ask('endings.retire', { as: 'root', did: 'lyceum', decision: 'OKM/12', successor: 'university' }));
  await app.accredit('ministry', 'academy');
  await app.run(app.ask('chain.revoke', { as: 'ministry', did: 'academy' }));
  await app.accept({ invitation: await app.send(app.ask('chain.reinstate', { as: 'ministry', did: 'academy' })) });
  await app.ask('registry.annotate', { did: app.didOf('region'), name: 'Åland Board' });
  await app.run(app.ask('chain.revoke', { as: 'root', did: 'region', reason: 'Dissolved by Åbo' }));
  await app.ask('registry.sync', {});
  audit = (await app.ask('audit.run', {})).id;
});

it.each([
  ['', 'Anything', true],
  ['abo aka', 'Åbo Akademi', true],
  ['valid', 'Invalid', false],
  ['akademi turku', 'Åbo Akademi', false],
  ['did:ebsi:zAb', 'did:ebsi:zAbc', true],
])('the filter "%s" on a row that shows "%s" gives %s', (typed, shown, matches) => {
  expect(filterFor(typed)(shown)).toBe(matches);
});

it('finds accreditations by the name of their accreditor, in the table and in the register', async () => {
  const found = ['north', 'south', 'Åland Board'];
  expect(namesOf(await app.ask('registry.list', { text: 'aland' }))).toEqual(found);
  expect(namesOf(await app.ask('audit.register', { text: 'aland' }))).toEqual(found);
  expect(namesOf(await app.ask('audit.register', { text: 'aland', state: 'broken' }))).toEqual(['north', 'south']);
});

it('finds a finding by its name, title, severity and disposition', async () => {
  const found = async (text: string) => namesOf(await app.ask('audit.findings', { id: audit, text }));
  const [north] = (await app.ask('audit.findings', { id: audit, text: 'north' })).items;
  await app.ask('audit.decide', {
    id: audit,
    findingId: north!.id,
    decision: 'to-be-mended',
    reason: 'r',
    author: 'a',
  });

  expect(await found('south')).toEqual(['south']);
  expect(await found('Live below a revoked')).toEqual(['north', 'south']);
  expect(await found('critical')).toEqual(['north', 'south']);
  expect(await found('to be mended')).toEqual(['north']);
});

it('exports only what the filter leaves, and says so', async () => {
  const report = JSON.parse(app.textOf(await app.ask('audit.export', { id: audit, text: 'south', format: 'json' })));
  expect(report).toMatchObject({ bySeverity: { critical: 1 }, findings: [{ name: 'south' }] });
  expect(report.caveats[0]).toBe('This holds only what matches the filter "south". The whole audit has 2 findings.');

  const [file] = await app.ask('audit.exportRegister', { text: 'south', format: 'json' });
  expect(JSON.parse(app.textOf(file!))).toMatchObject({
    total: 1,
    rows: [{ name: 'south' }],
    caveats: [expect.stringContaining('"south"')],
  });
});

it('pages the history newest first, with and without a filter', async () => {
  const all = await app.ask('audit.history', { limit: 1000 });
  expect(all.items).toHaveLength(all.total);
  expect(all.items[0]).toMatchObject({ kind: 'revoked', subject: { name: 'Åland Board' } });
  expect((await app.ask('audit.history', { offset: 3, limit: 2 })).items).toEqual(all.items.slice(3, 5));
  expect((await app.ask('audit.history', { text: 'south' })).items).toEqual(
    all.items.filter(({ subject }) => subject?.name === 'south'),
  );
});

it('gives the same pages of the history where a change has no log', async () => {
  const { items: dated } = await app.ask('audit.history', { limit: 1000 });
  const { database } = openView(app.context, {}).mirror;
  database.exec(`BEGIN; UPDATE record SET event_id = NULL WHERE kind = 'attribute';
    DELETE FROM event WHERE kind = 'attribute' AND did = '${app.didOf('region')}'`);
  onTestFinished(() => void database.exec('ROLLBACK'));
  const { items } = await app.ask('audit.history', { limit: 1000 });
  expect(items.filter(({ block }) => block === null).length).toBeGreaterThan(
    dated.filter(({ block }) => block === null).length,
  );
  for (let offset = 0; offset < items.length; offset += 3)
    expect((await app.ask('audit.history', { offset, limit: 4 })).items).toEqual(items.slice(offset, offset + 4));
});

it('finds under each word that the history shows every event that shows it', async () => {
  const view = openView(app.context, {});
  const events = [...view.mirror.ledger.events()].map((event) => {
    const { subject, kind, message, actor, sender, transaction } = eventMaker(view)(event);
    return {
      id: event.id,
      text: [subject?.name, subject?.did, kind, message, actor?.name, sender, transaction].join(' '),
    };
  });
  const dates = events.flatMap(({ text }) => text.match(/\d{4}-\d\d-\d\d/g) ?? []);
  for (const word of new Set([...events.flatMap(({ text }) => wordsIn(text)), ...dates])) {
    const showing = events.filter(({ text }) => filterFor(word)(text)).map(({ id }) => id);
    expect(likelyEventIds(view, word, {}), word).toEqual(expect.arrayContaining(showing));
  }
});

it('describes few of the events to find a name, an act or a transaction', async () => {
  const { items, total } = await app.ask('audit.history', { limit: 1 });
  for (const text of ['south', 'Revoked', 'renewed', day(77), app.didOf('north'), items[0]!.transaction!])
    expect(likelyEventIds(openView(app.context, {}), text, {}).length, text).toBeLessThan(total * 0.6);

  const found = await app.ask('audit.history', { text: 'aland' });
  expect((await app.ask('audit.history', { text: 'aland', offset: 2 })).items).toEqual(found.items.slice(2));
});

it('looks for a common word only as far as the page reaches, and goes on from there', async () => {
  const { items, total } = await app.ask('audit.history', { text: 'key', limit: 1000 });
  const first = await app.ask('audit.history', { text: 'key', limit: 2 });
  expect(first).toEqual({ items: items.slice(0, 2), total: 3, mayHaveMore: true });
  const rest = await app.ask('audit.history', { text: 'key', offset: 2, limit: total });
  expect(rest).toEqual({ items: items.slice(2), total, mayHaveMore: false });
});

it('tells jobs and the signatures made outside them as one story', async () => {
  await app.ask('audit.exportSnapshot', { as: 'root' });
  const { items } = await app.ask('jobs.activity', { limit: 2 });
  expect(items).toMatchObject([{ entry: { signerName: 'root' } }, { job: { reason: 'Dissolved by Åbo' } }]);
  expect((await app.ask('jobs.activity', { offset: 1, limit: 1 })).items).toEqual([items[1]]);
  expect((await app.ask('jobs.activity', { search: 'by abo' })).items).toEqual([items[1]]);
  expect((await app.ask('jobs.activity', { search: 'Done', limit: 1 })).items).toEqual([items[1]]);
  expect((await app.ask('jobs.activity', { unfinished: true })).total).toBe(0);

  const { id } = items[1]!.job!;
  const setState = workspaceDatabase(app.context).prepare('UPDATE job SET state = ? WHERE id = ?');
  setState.run('waiting', id);
  const waiting = await app.ask('jobs.activity', { search: 'needs a pin' });
  setState.run('done', id);
  expect(waiting.items).toMatchObject([{ job: { id } }]);
});

it('shows in the tree an acceptance that following the invitation found', async () => {
  const other = await appOn(new Workspace({ TRUSTDESK_PASSPHRASE: 'a passphrase for this test' }), {
    network: app.sandbox.baseUrl,
  });
  const { did } = await other.ask('identities.create', { name: 'college' });
  const invitation = await app.invite('ministry', did, { name: 'college' });
  const state = async () => (await app.ask('registry.list', { text: did })).items[0]?.state;
  await other.accept({ text: await app.exported(invitation) });
  expect(await state()).toBe('invited');

  expect(await app.invitation(invitation)).toMatchObject({ stage: 'accepted' });
  expect(await state()).toBe('active');
});

it('lists in the register what was accredited since it was last read', async () => {
  const { total } = await app.ask('audit.register', {});
  await app.accredit('ministry', 'west');
  expect((await app.ask('audit.register', {})).total).toBe(total + 1);
});
