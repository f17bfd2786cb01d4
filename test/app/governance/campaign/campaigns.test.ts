import { readFileSync } from 'node:fs';
import { unzipSync } from 'fflate';
import PostalMime from 'postal-mime';
import { beforeAll, describe, expect, it } from 'vitest';
import { readIssuerAttributes } from '@app/governance/accreditations/issuer-attributes';
import { isAsInvited } from '@app/governance/grant/ended-keys';
import { fileExchange } from '@app/workspace/files/exchange';
import { CORE_VERSIONS, CURRENT_VERSIONS } from '@shared/network';
import { createEbsiDid } from '@trust/did/ebsi';
import { refusal } from '../../../support/refusal';
import { appOn, day, openApp, type TestApp } from '../chain/fixture';

const sheet = (north = 'North School', extra = '') =>
  [
    'Institutions;;;;;;;;;;',
    'Legal name;Register number;DID;Role;Type;End date;Decision;Decision date;Contact person;E-mail;Region',
    `${north};0246312-1;north;ti;Diploma;${day(10)};OKM/1/27;2026-05-04;Head of studies;office@north.example;Lapland`,
    `École du Sud;0246313-9;south;ti;Diploma;${day(40)};OKM/2/27;2026-05-04;;;`,
    `West College;0246314-7;west;ti;Diploma;${day(400)};OKM/3/27;2026-05-04;;;`,
    'New Academy;0246315-5;;ti;Diploma;;;;Registrar;;',
    'Newer Academy;;tbd;ti;Diploma;;;;;;',
    extra,
  ].join('\r\n');

describe.each([
  ['the legacy APIs', CURRENT_VERSIONS],
  ['Core', CORE_VERSIONS],
])('an office on %s', (_, versions) => {
  let app: TestApp;
  const as = 'ministry';
  const plan = (text: string) => app.ask('chain.plan', { as, file: app.file(text) });
  async function apply(text: string) {
    const { review, invitations, plan } = await app.ask('chain.apply', { as, file: app.file(text) });
    expect(plan.problems).toEqual([]);
    await app.run(review);
    return invitations;
  }
  async function acceptAll(invitations: string[]) {
    for (const invitation of invitations) await app.accept({ invitation });
  }
  const entry = (who: string) => app.ask('directory.entry', { who });

  beforeAll(async () => {
    app = await openApp({ versions });
    for (const name of ['north', 'south', 'west']) await app.ask('identities.create', { name });
  });

  it('applies its own spreadsheet, and publishes no contact', async () => {
    await apply(sheet('Nort School'));
    expect(await plan(sheet())).toMatchObject({ actions: [{ action: 'rename', line: 3 }], pending: 2, awaiting: 2 });
    await acceptAll(await apply(sheet()));
    const again = await plan(sheet().replace('Region', 'REGION'));
    expect(again).toMatchObject({ actions: [], satisfied: 3 });
    expect(again.directoryChanges).toBeUndefined();

    expect(await entry('0246312-1')).toMatchObject({
      legalName: 'North School',
      email: 'office@north.example',
      columns: { Region: 'Lapland' },
    });
    expect(await entry('New Academy')).toMatchObject({ contact: 'Registrar', identifiers: ['register:0246315-5'] });
    const { accreditations } = await app.ask('registry.organisation', { did: app.didOf('north') });
    const filed = Buffer.from(accreditations[0]!.body.split('.')[1]!, 'base64url').toString();
    expect(filed).toContain('OKM/1/27');
    expect(filed).not.toMatch(/north\.example|Head of|Lapland/);
  });

  it('plans a new name as a change, and keeps the former one', async () => {
    await acceptAll(await apply(sheet('North University')));
    expect(await app.held('North University')).toMatchObject([{ expires: `${day(10)}T23:59:59Z` }]);
    expect((await entry('north')).formerNames.map(({ name }) => name).sort()).toEqual(['Nort School', 'North School']);
  });

  it('names overlapping rows and look-alikes, and never lets a revocation wait', async () => {
    const rows = [`;;west;ti;Diploma,Transcript;;;;;;`, `West Co1lege;;${createEbsiDid()};ti;Diploma;;;;;;`];
    const { notes } = await plan(sheet('North University', rows.join('\n')));
    expect(notes.join()).toMatch(/Lines 5 and 8 overlap.*Line 9: "West Co1lege" looks like "West College"/);
    expect((await plan('did,role,type,name,state\n,ti,Diploma,West College,revoked')).problems).toHaveLength(1);
  });

  it('moves an entry that awaited its DID', async () => {
    const did = createEbsiDid();
    await app.invite(as, did, { legalName: 'New Academy' });
    expect((await app.ask('directory.list', { text: 'new academy registrar' })).items).toMatchObject([{ did }]);
    const later = await appOn(app.workspace, { now: () => new Date(Date.now() + 20 * 86_400_000) });
    expect((await later.ask('campaign.attention', {})).lapsing.items).toMatchObject([{ name: 'New Academy' }]);
  });

  it('renews what ends before a day, and chases whoever has not accepted', async () => {
    const request = { as, kind: 'renew', before: day(60), expires: day(500), deadline: day(20) } as const;
    expect((await app.ask('campaign.attention', {})).granted.items).toMatchObject([
      { name: 'North University' },
      { name: 'École du Sud' },
    ]);
    await expect(app.ask('campaign.start', { ...request, expires: day(9000) })).rejects.toMatchObject(
      refusal('GRANT_NOT_PERMITTED'),
    );
    const { review, campaign, invitations } = await app.ask('campaign.start', request);
    await app.run(review);
    const id = campaign!;
    expect(await app.ask('campaign.start', request)).toEqual({ campaign, invitations, skipped: [], notes: [] });
    await app.accept({ invitation: invitations[1]! });
    await app.ask('campaign.remind', { id });
    expect((await app.ask('campaign.show', { id })).members).toMatchObject([
      { stage: 'invited', deadline: `${day(10)}T23:59:59Z`, reminders: [expect.any(String)] },
      { stage: 'accepted', deadline: `${day(20)}T23:59:59Z`, reminders: [] },
    ]);
    expect(app.textOf((await app.ask('campaign.chaseList', { id })).file)).toContain(
      `office@north.example,,${day(10)},1,`,
    );

    const { file } = await app.ask('campaign.messages', { id });
    const [eml, ...others] = Object.values(unzipSync(readFileSync(fileExchange(app.context).pathOf(file))));
    const mail = await PostalMime.parse(eml!);
    expect(others).toEqual([]);
    expect(mail).toMatchObject({
      to: [{ address: 'office@north.example' }],
      subject: expect.stringContaining(day(10)),
    });
    await app.accept({ text: Buffer.from(mail.attachments[0]!.content as ArrayBuffer).toString() });
    expect(await app.ask('campaign.show', { id })).toMatchObject({ accepted: 2, waiting: 0 });
    expect((await app.ask('campaign.attention', {})).granted.total).toBe(0);
  });

  it('takes no terms for its own that differ from its invitation', async () => {
    const [attribute] = await readIssuerAttributes(app.context, app.didOf('west'));
    const filed = attribute!.filed!;
    expect(isAsInvited(app.context, attribute!, filed)).toBe(true);
    for (const forged of [
      { scope: filed.scope.map((entry) => ({ ...entry, jurisdictions: [] })) },
      { particulars: { ...filed.particulars, legalName: 'Sorbonne' } },
    ])
      expect(isAsInvited(app.context, attribute!, { ...filed, ...forged })).toBe(false);
  });

  it('signs again what a stolen key signed, on unchanged terms', async () => {
    const [before] = await app.held('west');
    const diploma = await app.credential('west', before!.attributeId);
    await app.run(app.ask('dids.stolen', { as, keys: ['signing'] }));
    expect(await app.verdictOn(diploma)).toBe('invalid');
    const { review, invitations, skipped } = await app.ask('campaign.start', { as, kind: 'resign' });
    expect({ skipped, count: invitations.length }).toEqual({ skipped: [], count: 4 });
    await app.run(review);
    await acceptAll(invitations);
    expect(await app.held('West College')).toEqual([before]);
    expect(await app.verdictOn(diploma)).toBe('valid');
    expect((await app.ask('campaign.due', { as, kind: 'resign' })).items).toEqual([]);
  });

  it('lists and signs again its credentials and statements too, and leaves a suspension in place', async () => {
    const { review, batch } = await app.ask('credentials.issue', { as, to: 'student', types: ['Diploma'] });
    await app.run(review);
    const { id } = (await app.ask('credentials.list', { batch })).items[0]!;
    const verdict = async () => app.verdictOn((await app.ask('credentials.get', { id })).token);
    await app.run(app.ask('endings.retire', { as, did: 'south' }));
    await app.run(app.ask('endings.suspend', { as, did: 'north' }));
    await app.run(app.ask('dids.stolen', { as, keys: ['signing'] }));
    expect([await verdict(), (await app.held('south'))[0]!.state]).toEqual(['invalid', 'revoked']);
    const due = () => app.ask('campaign.due', { as, kind: 'resign' });
    expect((await due()).others).toMatchObject([
      { kind: 'credential', id },
      { kind: 'statement', about: { did: app.didOf('south') } },
      { kind: 'statement', about: { did: app.didOf('north') } },
    ]);

    const planned = await app.ask('campaign.start', { as, kind: 'resign' });
    expect(planned.skipped).toMatchObject([{ did: app.didOf('north'), reason: expect.stringContaining('suspended') }]);
    await app.run(planned.review);
    expect([await verdict(), (await app.held('south'))[0]!.state]).toEqual(['valid', 'retired']);
    expect((await due()).others).toEqual([]);
  });
});
