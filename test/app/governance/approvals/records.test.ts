import { beforeAll, describe, expect, it } from 'vitest';
import { writeRecords } from '@app/governance/office/records-file';
import { officeStore, versionId } from '@app/governance/office/versions';
import { annotations } from '@app/mirror/names/naming';
import { workspaceKeyring } from '@app/signing/identities/workspace-keyring';
import { knownIdentity } from '@app/workspace/stores/identities';
import { revealSecret } from '@keys/secrets';
import { CORE_VERSIONS, CURRENT_VERSIONS } from '@shared/network';
import { refusal } from '../../../support/refusal';
import { openApp, type TestApp } from '../chain/fixture';
import { colleague, mailed, type Place } from './office';

async function secondLaptop(app: TestApp, name: string) {
  const laptop = await colleague(app.sandbox.baseUrl, name);
  const { did, keys } = knownIdentity(app.context, 'ministry');
  const jwks = [];
  for (const key of keys.filter(({ role }) => role !== 'encryption'))
    jwks.push(revealSecret(await workspaceKeyring(app.context).export(key)));
  await laptop.ask('identities.import', { name: 'ministry', did, source: JSON.stringify({ keys: jwks }) });
  return laptop;
}

describe.each([
  ['the legacy APIs', CURRENT_VERSIONS, true],
  ['Core', CORE_VERSIONS, false],
])('two laptops on %s', (_, versions, sharesToo) => {
  let app: TestApp, bob: Awaited<ReturnType<typeof colleague>>;
  beforeAll(async () => {
    app = await openApp({ versions });
    bob = await secondLaptop(app, 'bob');
  }, 120_000);
  const cardOf = async (name: string) => {
    await app.ask('identities.create', { name, method: name === 'alice' ? 'key' : 'ebsi' });
    return JSON.stringify((await app.ask('identities.card', { name })).card);
  };

  it('reserve one attribute between them, and the second invitation can be accepted', async () => {
    const card = await cardOf('college');
    await app.invite('ministry', card);
    const second = await bob.ask('chain.accredit', { as: 'ministry', invitee: card, role: 'ti', types: ['Diploma'] });
    expect(second.review).toMatchObject({ transactionCount: 0 });
    expect(second.review!.warnings.join()).toContain('reserves no second');
    await app.accept({ text: await bob.exported(await bob.send(second)) }, 'college');
    const held = await app.held('college');
    expect(held).toMatchObject([{ state: 'active' }]);
    expect(await app.verdictOn(await app.credential('college', held[0]!.attributeId))).toBe('valid');
  });

  if (!sharesToo) return;

  const fileOf = async (place: Place, as: string) => place.textOf((await place.ask('office.export', { as })).file);
  const merge = async (place: Place, as: string, text: string) =>
    (await place.ask('office.merge', { as, files: [mailed(place, text)] }))[0];
  async function exchange() {
    const [hers, his] = [await fileOf(app, 'alice'), await fileOf(bob, 'bob')];
    return [await merge(app, 'alice', his), await merge(bob, 'bob', hers)];
  }
  const DID = 'did:ebsi:zZeKyEJfUTGwajhNyNX928z';
  const known = () => [app, bob].map(({ context }) => annotations(context).find(DID));

  it("take only a colleague's file, as it was signed, and only if it is for them", async () => {
    const alice = await cardOf('alice');
    const early = await fileOf(app, 'alice');
    expect(await merge(bob, 'bob', early)).toMatchObject({ error: refusal('RECORDS_REFUSED', 'not a colleague') });
    await bob.ask('office.add', { person: alice });
    expect(await merge(bob, 'bob', early)).toMatchObject({ error: refusal('RECORDS_REFUSED', 'encrypted to bob') });
    await app.ask('office.add', { person: bob.card });
    const text = await fileOf(app, 'alice');
    expect(text).not.toContain(app.didOf('university'));
    const altered = text.replace(/("content":"[^"]{200})./, '$1!');
    expect(await merge(bob, 'bob', altered)).toMatchObject({ error: refusal('RECORDS_INVALID', 'changed') });
    expect(await merge(bob, 'bob', text.slice(0, 900))).toMatchObject({ error: refusal('RECORDS_INVALID', 'cut off') });
  });

  it('share the directory, a campaign and its reminders', async () => {
    await app.ask('directory.set', { who: 'college', name: 'North College', email: 'office@north.example' });
    const expires = new Date(Date.now() + 800 * 86_400_000).toISOString();
    const { review, campaign } = await app.ask('campaign.start', {
      as: 'ministry',
      kind: 'renew',
      dids: ['college'],
      expires,
    });
    await app.run(review);
    await app.ask('campaign.remind', { id: campaign! });
    await exchange();
    expect((await bob.ask('campaign.show', { id: campaign! })).members).toMatchObject([
      { name: 'North College', email: 'office@north.example', stage: 'invited', reminders: [expect.any(String)] },
    ]);
  });

  it('share invitations and reasons, and merge twice to no effect', async () => {
    const card = await cardOf('school');
    const invitation = await app.invite('ministry', card);
    await app.run(app.ask('chain.revoke', { as: 'ministry', did: 'university', reason: 'Sold diplomas' }));
    await exchange();
    expect(await bob.ask('chain.accredit', { as: 'ministry', invitee: card, role: 'ti', types: ['Diploma'] })).toEqual({
      invitation,
    });
    await app.accept({ text: await bob.exported(invitation) }, 'school');
    const { items } = await bob.ask('office.journal', { search: 'sold diplomas' });
    expect(items).toContainEqual(expect.objectContaining({ by: 'alice', kind: 'transaction', why: 'Sold diplomas' }));
    await exchange();
    expect(await bob.invitation(invitation)).toMatchObject({ stage: (await app.invitation(invitation)).stage });
    expect(await exchange()).toMatchObject([{ added: 0 }, { added: 0 }]);
    expect(await bob.ask('jobs.checkJournal', {})).toMatchObject({ intact: true });
  });

  it('lose neither of two changes, and let no old file undo a later one', async () => {
    annotations(app.context).set(DID, { name: 'Aalto' });
    annotations(bob.context).set(DID, { note: 'Call first' });
    await exchange();
    expect(known()).toMatchObject(Array(2).fill({ name: 'Aalto', note: 'Call first' }));
    const old = await fileOf(app, 'alice');

    annotations(app.context).set(DID, { name: 'Aalto University', note: '' });
    annotations(bob.context).set(DID, { name: 'Aalto-yliopisto' });
    await exchange();
    expect(known()[0]).toEqual(known()[1]);
    const [conflict, ...others] = await app.ask('office.conflicts', {});
    expect(others).toEqual([]);
    expect(conflict!.versions.map(({ value }) => value).sort()).toEqual(['Aalto University', 'Aalto-yliopisto']);

    const { id, value } = conflict!.versions[1]!;
    await app.ask('office.keep', { as: 'alice', version: id });
    await exchange();
    await merge(bob, 'bob', old);
    expect(known()).toMatchObject(Array(2).fill({ name: value, note: '' }));
    expect(await bob.ask('office.conflicts', {})).toEqual([]);
  });

  it('merge records that hold over a million values', async () => {
    const carol = await colleague(app.sandbox.baseUrl, 'carol');
    const value = new Array(1_000_001).fill(0);
    const large = {
      kind: 'later',
      key: 'a',
      parents: [],
      value,
      author: carol.didOf('carol'),
      at: '2027-01-01T00:00:00Z',
    };
    const person = knownIdentity(carol.context, 'carol');
    const text = await writeRecords(carol.context, person, [person.did], [{ ...large, id: versionId(large) }]);
    expect(await merge(carol, 'carol', text)).toMatchObject({ added: 1 });
  });

  it('pass on a kind that they do not know, and share no private key', async () => {
    const later = {
      kind: 'later',
      key: 'a',
      parents: [],
      value: 1,
      author: app.didOf('alice'),
      at: '2027-01-01T00:00:00Z',
    };
    const text = await writeRecords(
      app.context,
      knownIdentity(app.context, 'alice'),
      [bob.didOf('bob')],
      [{ ...later, id: versionId(later) }],
    );
    await merge(bob, 'bob', text);
    await exchange();
    expect(officeStore(app.context).versions('later')).toHaveLength(1);

    annotations(app.context).set(DID, { note: '{"kty":"EC","crv":"P-256","d":"AAAA"}' });
    await expect(fileOf(app, 'alice')).rejects.toMatchObject(refusal('PRIVATE_KEY_IN_CONTENT', DID));
  });
});
