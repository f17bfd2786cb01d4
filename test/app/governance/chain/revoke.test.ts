import { beforeAll, describe, expect, it } from 'vitest';
import { attributeUrl, referencesOf } from '@ebsi/references';
import type { Impact } from '@shared/chain';
import type { ErrorCode } from '@shared/errors/index';
import { OLDER_VERSIONS } from '@shared/network';
import { accreditationDraft } from '@trust/create/accreditation';
import { buildCredential, signCredential } from '@trust/create/credential';
import { createEbsiDid } from '@trust/did/ebsi';
import { refusal } from '../../../support/refusal';
import { DIPLOMA, inDays } from '../../../support/sandbox';
import { day, openApp, type TestApp } from './fixture';

const outcomes = ({ affected }: Impact) =>
  Object.fromEntries(affected.map(({ name, did, outcome }) => [name ?? did, outcome]));

describe('below a region with a district, a school, a school that the ministry also accredits, and an invitee', () => {
  let app: TestApp;
  const states = async (name: string) => (await app.held(name)).map(({ state }) => state);

  beforeAll(async () => {
    app = await openApp();
    await app.accredit('root', 'state', { role: 'tao' });
    await app.accredit('state', 'region', { role: 'tao' });
    await app.accredit('region', 'district', { role: 'tao' });
    await app.accredit('district', 'school');
    await app.accredit('region', 'shared');
    await app.accredit('ministry', 'shared');
    await app.invite('region', createEbsiDid(), { name: 'invitee' });
    for (const as of ['school', 'university'])
      await app.run((await app.ask('credentials.issue', { as, to: 'student', types: ['Diploma'] })).review);
  });

  it('says who loses trust, who keeps it and which of our credentials fail, and writes nothing', async () => {
    const impact = await app.ask('chain.impact', { as: 'root', did: 'region' });
    expect(outcomes(impact)).toEqual({
      region: 'loses',
      district: 'loses',
      school: 'loses',
      invitee: 'loses',
      shared: 'keeps',
    });
    expect(impact.affected.find(({ name }) => name === 'shared')?.through?.name).toBe('ministry');
    expect(impact.counts).toEqual({
      loses: 4,
      keeps: 1,
      accreditations: 5,
      orphans: 4,
      revocableOrphans: 4,
      credentials: 1,
    });
    expect(impact.credentials).toMatchObject([{ issuer: { name: 'school' }, type: 'Diploma' }]);
    expect(await states('region')).toEqual(['active']);
  });

  it('sees that an accreditation which cites a second parent still stands', async () => {
    const { root, tao } = await app.sandbox.chain();
    const second = await app.sandbox.accredit(root, { role: 'TAO', organisation: tao.organisation });
    const issuer = await app.sandbox.register();
    const attributeId = 'b'.repeat(64);
    const terms = {
      references: referencesOf(app.sandbox),
      subject: issuer.did,
      issuedAt: inDays(-1),
      expiresAt: inDays(9),
      grants: [DIPLOMA],
    };
    const draft = accreditationDraft(tao.did, {
      ...terms,
      role: 'TI',
      reservedAttributeId: attributeId,
      issuerAttributeId: tao.attributeId,
    });
    const termsOfUse = [tao, second].map((parent) => ({
      id: attributeUrl(app.sandbox, tao.did, parent.attributeId),
      type: 'IssuanceCertificate',
    }));
    const body = await signCredential(tao.organisation, { ...buildCredential(tao.did, draft), termsOfUse });
    await app.sandbox.plant({
      revisions: [{ did: issuer.did, attributeId, issuerType: 'TI', tao: tao.did, rootTao: root.did, body }],
    });

    const below = async (attribute?: string) =>
      (await app.ask('chain.impact', { as: 'support-office', did: tao.did, attribute })).affected.find(
        ({ did }) => did === issuer.did,
      );
    expect(await below(tao.attributeId)).toMatchObject({ outcome: 'keeps', orphan: false });
    expect(await below(second.attributeId)).toMatchObject({ outcome: 'keeps', orphan: false });
    expect(await below()).toMatchObject({ outcome: 'loses', orphan: true });
  });

  it('does not count a second path that falls with the first', async () => {
    await app.accredit('district', 'twice');
    await app.accredit('region', 'twice');
    expect(outcomes(await app.ask('chain.impact', { as: 'region', did: 'district' })).twice).toBe('keeps');
    expect(outcomes(await app.ask('chain.impact', { as: 'root', did: 'region' })).twice).toBe('loses');
  });

  it('gives a dated preview when the registry is silent, but proposes nothing', async () => {
    await app.sandbox.faults({ requests: [{ answer: 500 }] });
    try {
      const impact = await app.ask('chain.impact', { as: 'root', did: 'region' });
      expect(impact).toMatchObject({ offline: true, caveat: expect.stringContaining('what the mirror saw at') });
      expect(outcomes(impact)).toMatchObject({ school: 'loses', shared: 'keeps' });
      await expect(app.ask('chain.revoke', { as: 'root', did: 'region' })).rejects.toMatchObject({
        kind: 'unavailable',
      });
    } finally {
      await app.sandbox.faults();
    }
  });

  it.each<[string, string, ErrorCode, string]>([
    ['ministry', 'school', 'GRANT_NOT_PERMITTED', 'did not grant'],
    ['state', 'school', 'GRANT_NOT_PERMITTED', 'did not grant'],
    ['university', 'school', 'GRANT_NOT_PERMITTED', 'as a TAO'],
    ['region', 'region', 'GRANT_NOT_PERMITTED', 'did not grant'],
    ['root', createEbsiDid(), 'NO_SUCH_ACCREDITATION', 'no such'],
  ])('does not let %s revoke %s, as the contract would not', async (as, did, code, words) => {
    await expect(app.ask('chain.revoke', { as, did })).rejects.toMatchObject(refusal(code, words));
  });

  it('offers a TAO in the middle no orphan of another TAO', async () => {
    expect((await app.ask('chain.impact', { as: 'state', did: 'region' })).counts.revocableOrphans).toBe(0);
    const review = await app.ask('chain.revoke', { as: 'state', did: 'region', orphans: true });
    expect(review).toMatchObject({ transactionCount: 1, confirmText: 'region' });
  });

  it('says in the review what the organisation keeps', async () => {
    expect((await app.ask('chain.revoke', { as: 'region', did: 'shared' })).warnings).toEqual([
      expect.stringMatching(/^shared keeps an accreditation from ministry: Trusted Issuer/),
    ]);
  });

  it('revokes one attribute of several when told which', async () => {
    const [first] = await app.held('twice');
    await app.run(app.ask('chain.revoke', { as: 'root', did: 'twice', attribute: first!.attributeId }));
    expect(await states('twice')).toEqual(['revoked', 'active']);
  });

  it('lets the root revoke the orphans in the same job, with the reason in the journal', async () => {
    const job = await app.run(
      app.ask('chain.revoke', { as: 'root', did: 'region', orphans: true, reason: 'Merged into the state' }),
    );
    expect(job.stepCount).toBe(6);
    for (const name of ['region', 'district', 'school']) expect(await states(name)).toEqual(['revoked']);
    expect(await states('shared')).toEqual(['revoked', 'active']);
    expect((await app.ask('jobs.journal', { limit: 1 })).items[0]?.why).toBe('Merged into the state');
    expect(
      (await app.ask('chain.invitations', { as: 'region' })).items.find(({ name }) => name === 'invitee')?.stage,
    ).toBe('withdrawn');
    await expect(app.ask('chain.revoke', { as: 'root', did: 'region' })).rejects.toMatchObject(
      refusal('NO_SUCH_ACCREDITATION', 'revoked already'),
    );
  });

  it('lets a root revoke its whole chain, itself last, and the Support Office reinstate it', async () => {
    await app.run(app.ask('chain.revoke', { as: 'root', did: 'root', orphans: true }));
    for (const name of ['root', 'ministry', 'university']) expect(await states(name)).toEqual(['revoked']);
    await app.accept({
      invitation: await app.send(app.ask('chain.reinstate', { as: 'support-office', did: 'root' })),
    });
    expect((await app.ask('chain.grantable', { as: 'root' })).anyScope).toBe(true);
  });
});

it('does not wait for a large registry to sync, says so, and still sees what else an issuer holds', async () => {
  const app = await openApp({ issuers: 520 });
  const { root } = await app.sandbox.chain();
  const { card } = await app.ask('identities.card', { name: 'university' });
  await app.sandbox.accredit(root, { organisation: { did: card.did, attributeId: () => 'a'.repeat(64) } as never });

  expect(await app.ask('chain.impact', { as: 'ministry', did: 'university' })).toMatchObject({
    caveat: undefined,
    affected: [{ outcome: 'keeps', through: { did: root.did } }],
  });
  expect(await app.ask('chain.impact', { as: 'root', did: 'ministry' })).toMatchObject({
    caveat: expect.stringContaining('never been synced'),
    counts: { orphans: 1 },
  });
});

it.each([
  ['the older generation', { versions: OLDER_VERSIONS }],
  ['v5 as it answered in 2023', { issuerReplies: 'earlier' as const }],
])('finds the attribute itself on %s, which lists later revisions', async (_, options) => {
  const app = await openApp(options);
  const attributeId = await app.accredit('ministry', 'college', { expires: day(5) });
  const diploma = await app.credential('college', attributeId);
  await app.accept({ invitation: await app.send(app.ask('chain.renew', { as: 'ministry', did: 'college' })) });
  await app.run(app.ask('chain.revoke', { as: 'ministry', did: 'college' }));
  expect(await app.held('college')).toMatchObject([{ attributeId, state: 'revoked', role: 'ti' }]);
  expect(await app.verdictOn(diploma)).toBe('invalid');

  await app.accept({ invitation: await app.send(app.ask('chain.reinstate', { as: 'ministry', did: 'college' })) });
  expect(await app.verdictOn(diploma)).toBe('valid');
});
