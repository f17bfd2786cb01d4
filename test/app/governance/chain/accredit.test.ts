import { beforeAll, describe, expect, it } from 'vitest';
import { setKeyState } from '@app/signing/identities/identity-keys';
import type { Input } from '@shared/api/index';
import type { ErrorCode } from '@shared/errors/index';
import { activeKey } from '@shared/identity';
import { createEbsiDid } from '@trust/did/ebsi';
import { SCHEMA_IDS } from '@trust/schemas/ids';
import { EUROPE, JURISDICTION_PREFIX } from '@trust/vocabulary';
import { refusal } from '../../../support/refusal';
import { appOn, day, openApp, type TestApp } from './fixture';

const FINLAND = `${JURISDICTION_PREFIX}FIN`;
let app: TestApp;

beforeAll(async () => {
  app = await openApp();
  await app.accredit('root', 'finnish', {
    role: 'tao',
    types: ['Diploma', 'Transcript'],
    jurisdictions: ['Finland'],
    expires: day(100),
  });
});

const proposing = (as: string, wanted: Partial<Input<'chain.accredit'>> = {}) =>
  app.ask('chain.accredit', { as, invitee: createEbsiDid(), role: 'ti', types: ['Diploma'], ...wanted });

describe('what may be granted', () => {
  it.each([
    ['support-office', ['root', 'onboard'], undefined],
    ['root', ['ti', 'tao', 'onboard'], undefined],
    ['ministry', ['ti', 'tao', 'onboard'], undefined],
    ['university', ['onboard'], expect.stringContaining('Only a TAO or a RootTAO')],
    ['student', [], expect.stringContaining('did:key')],
  ])('by %s', async (as, roles, obstacle) => {
    expect(await app.ask('chain.grantable', { as })).toMatchObject({ roles, obstacle, anyScope: as === 'root' });
  });

  it("defaults to the accreditor's own schema, jurisdiction and end, and to its spelling of a type", async () => {
    await app.accredit('finnish', 'helsinki', { types: ['diploma', 'transcript'] });
    expect(await app.held('helsinki')).toMatchObject([
      {
        state: 'active',
        expires: `${day(100)}T23:59:59Z`,
        scope: [
          { types: ['Diploma'], schema: SCHEMA_IDS.diploma, jurisdictions: [FINLAND] },
          { types: ['Transcript'], schema: SCHEMA_IDS.attestation, jurisdictions: [FINLAND] },
        ],
      },
    ]);
  });

  it.each<[string, Partial<Input<'chain.accredit'>>, ErrorCode, string]>([
    ['finnish', { types: ['Passport'] }, 'GRANT_NOT_PERMITTED', 'Diploma, Transcript, and not Passport'],
    ['finnish', { jurisdictions: ['EUR'] }, 'GRANT_NOT_PERMITTED', 'Diploma in Finland, and not Europe'],
    ['finnish', { jurisdictions: ['se'] }, 'GRANT_NOT_PERMITTED', 'and not Sweden'],
    ['finnish', { schema: SCHEMA_IDS.attestation }, 'GRANT_NOT_PERMITTED', 'with the schema'],
    ['finnish', { expires: day(101) }, 'GRANT_NOT_PERMITTED', `ends on ${day(100)}`],
    ['finnish', { expires: day(-1) }, 'INVALID_INPUT', 'in the past'],
    ['finnish', { types: [] }, 'INVALID_INPUT', 'Name the type'],
    ['finnish', { jurisdictions: ['Atlantis'] }, 'INVALID_INPUT', 'Atlantis'],
    ['root', { schema: `0x${'1'.repeat(64)}` }, 'GRANT_NOT_PERMITTED', 'has no schema'],
    [
      'root',
      { types: ['VerifiableAuthorisationForTrustChain'] },
      'INVALID_INPUT',
      'VerifiableAuthorisationForTrustChain',
    ],
    ['root', { role: 'root', types: [] }, 'GRANT_NOT_PERMITTED', 'Only the Support Office'],
    ['support-office', { role: 'root' }, 'INVALID_INPUT', 'takes no type'],
    ['support-office', {}, 'GRANT_NOT_PERMITTED', 'authorises RootTAOs'],
    ['university', {}, 'GRANT_NOT_PERMITTED', 'is a Trusted Issuer'],
    ['ministry', { invitee: 'student' }, 'GRANT_NOT_PERMITTED', 'not the did:ebsi'],
    ['ministry', { invitee: 'university' }, 'ALREADY_ACCREDITED', 'Trusted Issuer for Diploma'],
    ['ministry', { invitee: 'university', role: 'onboard', types: [] }, 'ALREADY_ACCREDITED', 'registered already'],
  ])('refuses %s %j', async (as, wanted, code, words) => {
    await expect(proposing(as, wanted)).rejects.toMatchObject(refusal(code, words));
  });

  it('signs and sends nothing before approval', async () => {
    const { total } = await app.ask('jobs.journal', {});
    const requests = await app.sandbox.countRequests(() => proposing('ministry'));
    expect(Object.keys(requests).filter((request) => request.startsWith('POST'))).toEqual([]);
    expect((await app.ask('jobs.journal', {})).total).toBe(total);
  });

  it('is nothing for a TAO whose own accreditor is revoked, although the registry would let it', async () => {
    await app.accredit('root', 'upper', { role: 'tao' });
    await app.accredit('upper', 'lower', { role: 'tao' });
    await app.run(app.ask('chain.revoke', { as: 'root', did: 'upper' }));
    await expect(proposing('lower')).rejects.toMatchObject(refusal('GRANT_NOT_PERMITTED', 'above it, was revoked'));
    await expect(proposing('upper')).rejects.toMatchObject(refusal('GRANT_NOT_PERMITTED', 'was revoked'));
  });

  it('is nothing, not even a reservation, without a key that the DID allows to sign', async () => {
    await app.accredit('root', 'keyless', { role: 'tao' });
    const identity = await app.ask('identities.get', { name: 'keyless' });
    setKeyState(app.context, identity.did, activeKey(identity, 'signing')!.id, 'retired');
    await expect(proposing('keyless')).rejects.toMatchObject(refusal('KEY_UNSUITABLE', 'no ES256'));
  });

  it('comes from the mirror when the registry is silent, while nothing can be proposed', async () => {
    await app.sandbox.faults({ requests: [{ answer: 500 }] });
    try {
      expect(await app.ask('chain.grantable', { as: 'ministry' })).toMatchObject({
        offline: true,
        entries: [{ types: ['Diploma'], jurisdictions: [EUROPE] }],
      });
      await expect(proposing('ministry')).rejects.toMatchObject({ kind: 'unavailable' });
    } finally {
      await app.sandbox.faults();
    }
  });
});

describe('every role', () => {
  it('builds a new chain from the Support Office down', async () => {
    await app.accredit('support-office', 'new root', { role: 'root' });
    await app.accredit('new root', 'guild', { role: 'tao', types: ['Licence'] });
    const attribute = await app.accredit('guild', 'workshop', { types: ['Licence'] });
    expect(await app.verdictOn(await app.credential('workshop', attribute, 'Licence'))).toBe('valid');
    expect(await app.verdictOn(await app.credential('workshop', attribute, 'Diploma'))).toBe('invalid');
  });

  it('lets a TAO accredit itself in one job', async () => {
    const { attributeId, stage } = await app.invitation(await app.invite('ministry', 'ministry'));
    expect(stage).toBe('accepted');
    expect(await app.verdictOn(await app.credential('ministry', attributeId!))).toBe('valid');
  });

  it('onboards alone, and accredits later without a second authorisation', async () => {
    const onboarding = await app.invite('university', { create: 'library' }, { role: 'onboard' });
    await app.accept({ invitation: onboarding });
    expect(await app.invitation(onboarding)).toMatchObject({ stage: 'accepted', turn: 'nobody' });
    expect(await app.held('library')).toEqual([]);

    const invitation = await app.invite('ministry', 'library');
    const { contents, review } = await app.ask('chain.accept', { source: { invitation } });
    expect(contents.credentials.map(({ role }) => role)).toEqual(['ti']);
    expect(review?.steps.map(({ call }) => call?.method)).toEqual(['setAttributeData']);
  });

  it("gives an identity without an ES256 key one, since EBSI's registry wants it", async () => {
    await app.ask('identities.create', { name: 'edwards', algorithm: 'EdDSA' });
    const attribute = await app.accredit('ministry', 'edwards');
    expect(await app.verdictOn(await app.credential('edwards', attribute))).toBe('valid');
  });
});

describe('renewing', () => {
  it('keeps the attribute, so that earlier credentials outlast the first term', async () => {
    const attribute = await app.accredit('ministry', 'short-lived', { expires: day(10) });
    const diploma = await app.credential('short-lived', attribute);
    const later = await appOn(app.workspace, { now: () => new Date(day(20)) });
    expect(await later.verdictOn(diploma)).toBe('invalid');

    const invitation = await app.send(app.ask('chain.renew', { as: 'ministry', did: 'short-lived', expires: day(50) }));
    expect((await app.invitation(invitation)).stage).toBe('invited');
    expect(await app.verdictOn(diploma)).toBe('valid');
    await expect(app.ask('chain.withdraw', { id: invitation })).rejects.toMatchObject(refusal('INVITATION_CLOSED'));
    await app.accept({ invitation });

    expect(await app.held('short-lived')).toMatchObject([{ attributeId: attribute, expires: `${day(50)}T23:59:59Z` }]);
    expect((await app.invitation(invitation)).stage).toBe('accepted');
    expect(await later.verdictOn(diploma)).toBe('valid');
    await expect(
      app.ask('chain.renew', { as: 'ministry', did: 'short-lived', expires: day(30) }),
    ).rejects.toMatchObject(refusal('ALREADY_ACCREDITED', 'no later'));
  });

  it('never signs again a scope that the holder wrote into its own attribute', async () => {
    const attributeId = await app.accredit('finnish', 'forger', { expires: day(5) });
    const [did, tao, rootTao] = [app.didOf('forger'), app.didOf('finnish'), app.didOf('root')];
    const { attribute } = await (
      await fetch(`${app.sandbox.url('issuersRegistry')}/issuers/${did}/attributes/${attributeId}`)
    ).json();
    const [header, payload, signature] = attribute.body.split('.');
    const claims = JSON.parse(Buffer.from(payload, 'base64url').toString());
    Object.assign(claims.vc.credentialSubject.accreditedFor[0], {
      types: ['Transcript'],
      schemaId: SCHEMA_IDS.attestation,
    });
    const body = [header, Buffer.from(JSON.stringify(claims)).toString('base64url'), signature].join('.');
    await app.sandbox.plant({ revisions: [{ did, attributeId, issuerType: 'TI', tao, rootTao, body }] });

    await expect(app.ask('chain.renew', { as: 'finnish', did })).rejects.toMatchObject(
      refusal('NO_SUCH_ACCREDITATION', 'signed by its accreditor'),
    );
    const plan = await app.ask('chain.plan', {
      as: 'finnish',
      file: app.file(`did,role,type\n${did},ti,Transcript`),
    });
    expect(plan.actions).toMatchObject([{ action: 'accredit' }]);
  });

  it('asks which, where there are several', async () => {
    const diploma = await app.accredit('finnish', 'twofold', { expires: day(5) });
    await app.accredit('finnish', 'twofold', { types: ['Transcript'], expires: day(5) });
    await expect(app.ask('chain.renew', { as: 'finnish', did: 'twofold' })).rejects.toMatchObject(
      refusal('ACCREDITATION_AMBIGUOUS', diploma),
    );
    const { review } = await app.ask('chain.renew', { as: 'finnish', did: 'twofold', attribute: `0x${diploma}` });
    expect(review?.changes[0]?.after).toContain('for Diploma');
  });
});

it('narrows by revoking the attribute and reserving another', async () => {
  const wide = await app.accredit('finnish', 'broad', { types: ['Diploma', 'Transcript'] });
  const narrowing = (scope: object) => app.ask('chain.narrow', { as: 'finnish', did: 'broad', ...scope });
  await expect(narrowing({})).rejects.toMatchObject(refusal('INVALID_INPUT', 'as it is'));
  await expect(narrowing({ types: ['Passport'] })).rejects.toMatchObject(refusal('INVALID_INPUT', 'and not Passport'));
  await expect(narrowing({ expires: day(200) })).rejects.toMatchObject(refusal('INVALID_INPUT', 'extend'));

  await app.accept({ invitation: await app.send(narrowing({ types: ['Transcript'] })) });

  const [old, narrow] = await app.held('broad');
  expect(old).toMatchObject({ attributeId: wide, state: 'revoked' });
  expect(await app.verdictOn(await app.credential('broad', wide))).toBe('invalid');
  expect(await app.verdictOn(await app.credential('broad', narrow!.attributeId))).toBe('invalid');
  expect(await app.verdictOn(await app.credential('broad', narrow!.attributeId, 'Transcript'))).toBe('valid');
});

it('reinstates under the same attribute, with a new credential', async () => {
  const first = await app.invite('ministry', { create: 'prodigal' });
  await app.accept({ invitation: first });
  const diploma = await app.credential('prodigal', (await app.held('prodigal'))[0]!.attributeId);
  const reinstating = () => app.ask('chain.reinstate', { as: 'ministry', did: 'prodigal' });
  await expect(reinstating()).rejects.toMatchObject(refusal('NO_SUCH_ACCREDITATION', 'has not ended'));
  await app.run(app.ask('chain.revoke', { as: 'ministry', did: 'prodigal' }));
  expect((await app.invitation(first)).stage).toBe('accepted');

  const invitation = await app.send(reinstating());
  expect(await app.verdictOn(diploma)).toBe('invalid');
  await expect(app.accept({ invitation: first })).rejects.toMatchObject(
    refusal('INVITATION_UNUSABLE', 'A newer invitation'),
  );
  await app.accept({ invitation });
  expect(await app.verdictOn(diploma)).toBe('valid');
});

it('makes and onboards a root where another is pinned, but takes nothing from a chain that is not pinned', async () => {
  await app.accredit('support-office', 'first-root', { role: 'root' });
  await app.ask('identities.create', { name: 'outsider' });
  const invitation = await app.invite('ministry', 'outsider', { role: 'onboard' });
  await app.ask('networks.pinRoot', { root: app.didOf('first-root') });
  await expect(app.accept({ invitation })).rejects.toMatchObject({ code: 'INVITATION_UNUSABLE' });
  await app.accredit('support-office', 'second-root', { role: 'root' });
  expect(await app.held('second-root')).toMatchObject([{ state: 'broken' }]);
  await app.ask('networks.pinRoot', { root: app.didOf('second-root') });
  expect(await app.held('second-root')).toMatchObject([{ state: 'active' }]);
});
