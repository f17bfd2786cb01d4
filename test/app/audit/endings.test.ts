import { beforeAll, expect, it } from 'vitest';
import { mirrorOf } from '@app/mirror/mirror-database';
import { findingsOf, instant } from '../../support/registry';
import { openApp, type TestApp } from '../governance/chain/fixture';

let app: TestApp;
beforeAll(async () => {
  app = await openApp();
  await app.ask('registry.sync', {});
});

const organisation = (name: string) => app.ask('registry.organisation', { did: app.didOf(name) });
const stolenKeyFindings = async () => (await findingsOf(app.context)).filter(({ rule }) => rule === 'stolen-key');

it('shows its own writes at once, with their status lists', async () => {
  await app.accredit('root', 'region', { role: 'tao' });
  await app.accredit('region', 'school');
  expect((await organisation('school')).accreditations).toMatchObject([{ state: 'active' }]);

  const lists = () =>
    mirrorOf(app.context)
      .records.ofDid('status-list', app.didOf('region'))
      .map(({ value }) => value);
  const before = lists();
  await app.run(app.ask('endings.suspend', { as: 'region', did: 'school' }));
  expect(lists()).not.toEqual(before);
  await app.run(app.ask('endings.resume', { as: 'region', did: 'school' }));
  expect((await organisation('school')).accreditations).toMatchObject([{ state: 'active' }]);
});

it('tells a retirement from a revocation, and dates each revision', async () => {
  const from = await instant();
  await app.run(app.ask('endings.retire', { as: 'region', did: 'school' }));
  await app.ask('registry.sync', {});
  const { history, accreditations } = await organisation('school');
  expect(history[0]).toMatchObject({ kind: 'retired', actor: { did: app.didOf('region') } });
  expect(accreditations[0]!.revisions.at(-1)!.recorded).toMatchObject({
    time: history[0]!.time,
    block: history[0]!.block,
  });
  const { items } = await app.ask('registry.compare', { from: { at: from }, to: {} });
  expect(items.filter(({ attributeId }) => attributeId).map(({ kind }) => kind)).toEqual(['retired']);
  const told = (await organisation('region')).history.map(({ message }) => message);
  expect(told).toContainEqual(expect.stringMatching(/no longer states that \S+ was suspended/));
});

it('finds what was written after a theft, and not the recovery itself', async () => {
  const since = await instant();
  await instant();
  await app.accredit('region', 'mill');
  await app.ask('registry.sync', {});
  const mined = [...mirrorOf(app.context).ledger.events({ from: Date.parse(since) })];
  const forMill = mined.filter(({ kind, did }) => kind === 'attribute' && did === app.didOf('mill'));

  await app.run(app.ask('chain.revoke', { as: 'root', did: 'region', compromisedSince: since }));
  await app.ask('registry.sync', {});
  const flagged = async () => new Set((await stolenKeyFindings()).map(({ evidence }) => evidence.transaction));
  expect(await flagged()).toEqual(new Set(forMill.map(({ transaction }) => transaction)));

  const theft = await instant();
  await instant();
  await app.run(app.ask('dids.stolen', { as: 'university', keys: ['all'], since: theft, evict: true }));
  await app.ask('registry.sync', {});
  expect((await flagged()).size).toBe(forMill.length);
});
