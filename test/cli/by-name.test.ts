import { writeFileSync } from 'node:fs';
import { beforeAll, expect, it } from 'vitest';
import { openApp, type TestApp } from '../app/governance/chain/fixture';
import { Workspace } from '../support/workspace';

const stranger = new Workspace();
let app: TestApp;
let did: string;
const run = (...args: string[]) => stranger.run([...args, '--network', app.sandbox.baseUrl, '--json']);
const first = async (...args: string[]) => (await run(...args)).records()[0];
const write = (name: string, content: unknown) => (writeFileSync(stranger.path(name), JSON.stringify(content)), name);
const pinning = (issuers: string[]) =>
  write('pins.json', {
    version: 1,
    name: 'pins',
    rules: [{ types: ['*'], require: [{ kind: 'pinned-issuers', issuers }] }],
  });

beforeAll(async () => {
  app = await openApp();
  const attributeId = await app.accredit('ministry', 'abo', {
    legalName: 'Åbo Akademi',
    identifiers: ['VAT:FI02463121'],
  });
  did = app.didOf('abo');
  writeFileSync(stranger.path('diploma.jwt'), await app.credential('abo', attributeId));
  for (const name of ['abo', 'root']) write(`${name}.card.json`, (await app.ask('identities.card', { name })).card);
});

it('trusts no name that it knows only from the token that it was shown', async () => {
  expect(await first('verify', 'diploma.jwt')).toMatchObject({ issuerName: { name: 'Åbo Akademi' } });
  expect((await first('policy', 'import', pinning(['Åbo Akademi']))).error).toMatchObject({ code: 'PARTY_UNKNOWN' });
});

it('takes a name, a register number or a card in a policy and in the issuers list', async () => {
  await run('sync');
  await run('network', 'pin-root', app.didOf('root'));
  const saved = await first('policy', 'import', pinning(['Åbo Akademi', 'VAT:FI02463121', 'abo.card.json']));
  expect(saved.rules[0].require[0].issuers).toEqual([did, did, did]);
  expect(await first('gateway', 'issuers', 'add', write('entry.json', { did: 'FI02463121' }))).toMatchObject({ did });
  expect(await first('gateway', 'issuers', 'remove', 'abo.card.json')).toEqual({ removed: did });
});

it('takes a card where a command looks names up, and a name that only a snapshot holds', async () => {
  expect(await first('did', 'show', 'abo.card.json')).toMatchObject({ did, registered: true });
  expect((await run('register', '--root', 'root.card.json')).records()).toContainEqual(
    expect.objectContaining({ did }),
  );
  await run('snapshot', 'export', 'all.snapshot');
  const history = await new Workspace().run([
    'history',
    'Åbo Akademi',
    '--snapshot',
    stranger.path('all.snapshot'),
    '--json',
  ]);
  expect(history.records()).toContainEqual(expect.objectContaining({ did }));
});
