import { beforeAll, describe, expect, it } from 'vitest';
import { CORE_VERSIONS, CURRENT_VERSIONS } from '@shared/network';
import { serveIn, stranger } from '../../../issuance/support/service';
import { refusal } from '../../../support/refusal';
import { day, openApp, type TestApp } from './fixture';

describe.each([
  ['the legacy APIs', CURRENT_VERSIONS, false],
  ['Core', CORE_VERSIONS, true],
])('an administrator on %s', (_, versions, isCore) => {
  let app: TestApp;
  beforeAll(async () => void (app = await openApp({ versions })));

  const states = async (did: string, as = 'root') => (await app.held(did, as)).map(({ state }) => state);
  const revoke = (as: string, did: string, orphans = false) => app.run(app.ask('chain.revoke', { as, did, orphans }));
  const accepted = async (proposal: Parameters<TestApp['send']>[0]) =>
    app.accept({ invitation: await app.send(proposal) });
  const verdictUnder = async (name: string, attributeId: string) =>
    app.verdictOn(await app.credential(name, attributeId));
  const latestOf = async (name: string) => (await app.held(name)).at(-1)!.attributeId;

  it('finds a demo chain whose issuer is trusted', async () => {
    expect(await verdictUnder('university', await latestOf('university'))).toBe('valid');
  });

  it.each(['card', 'did'] as const)('accredits an organisation elsewhere by its %s', async (by) => {
    const college = await stranger(app.sandbox.baseUrl, 'college');
    const { card } = await college.ask('identities.card', { name: 'college' });
    const id = await app.invite('ministry', by === 'card' ? JSON.stringify(card) : college.did);
    const source = { text: await app.exported(id) };
    const { review, contents } = await college.ask('chain.accept', { source });
    await college.run(review!);

    expect(await app.held(college.did)).toMatchObject([
      { state: 'active', attributeId: contents.credentials.at(-1)!.attributeId },
    ]);
    expect(await app.invitation(id)).toMatchObject({ stage: 'accepted', secret: by === 'did' });
    expect((await app.ask('chain.confirmKey', { id, fingerprint: contents.fingerprint! })).keyCheck).toBe('confirmed');
    expect((await college.ask('chain.accept', { source })).review).toBeUndefined();
  });

  it('onboards first and accredits later, and withdraws an invitation', async () => {
    const onboard = (as: string) => app.invite(as, { create: 'newcomer' }, { role: 'onboard' });
    if (isCore) await expect(onboard('university')).rejects.toMatchObject(refusal('GRANT_NOT_PERMITTED', 'Only a TAO'));
    await app.accept({ invitation: await onboard(isCore ? 'ministry' : 'university') });
    const id = await app.invite('ministry', 'newcomer');
    const text = await app.exported(id);
    await app.run(app.ask('chain.withdraw', { id }));
    await expect(app.accept({ text })).rejects.toMatchObject(refusal('INVITATION_UNUSABLE', 'withdrawn'));
    expect(await verdictUnder('newcomer', await app.accredit('ministry', 'newcomer'))).toBe('valid');
  });

  it('builds a second chain from the Support Office down, and renews and revokes its root', async () => {
    await app.accredit('support-office', 'guilds', { role: 'root', expires: day(100) });
    await app.accredit('guilds', 'guild', { role: 'tao' });
    await app.invite('guild', 'guild');
    const id = await app.accredit('guild', 'workshop');
    await expect(app.invite('guilds', { create: 'usurper' }, { role: 'root' })).rejects.toMatchObject(
      refusal('GRANT_NOT_PERMITTED', 'Support Office'),
    );
    await accepted(app.ask('chain.renew', { as: 'support-office', did: 'guilds', expires: day(200) }));
    const itself = app.ask('chain.renew', { as: 'guilds', did: 'guilds', expires: day(300) });
    if (isCore) await app.send(itself);
    else await expect(itself).rejects.toMatchObject(refusal('NO_SUCH_ACCREDITATION', 'nothing to renew'));
    expect((await app.held('guilds'))[0]?.expires).toBe(`${day(isCore ? 300 : 200)}T23:59:59Z`);
    await expect(app.invite('guilds', 'usurper', { role: 'root' })).rejects.toMatchObject(
      refusal('GRANT_NOT_PERMITTED'),
    );
    expect(await states('guild')).toEqual(['active', 'active']);
    expect(await verdictUnder('workshop', id)).toBe('valid');

    await revoke('support-office', 'guilds');
    expect(await verdictUnder('workshop', id)).toBe('invalid');
    await accepted(app.ask('chain.reinstate', { as: 'support-office', did: 'guilds' }));
    expect(await verdictUnder('workshop', id)).toBe(isCore ? 'invalid' : 'valid');
  });

  it('renews in place, and narrows into a new attribute', async () => {
    const id = await app.accredit('ministry', 'academy', { expires: day(10) });
    const diploma = await app.credential('academy', id);
    await accepted(app.ask('chain.renew', { as: 'ministry', did: 'academy', expires: day(90) }));
    expect(await app.held('academy')).toMatchObject([{ attributeId: id, expires: `${day(90)}T23:59:59Z` }]);
    expect(await app.verdictOn(diploma)).toBe('valid');

    await accepted(app.ask('chain.narrow', { as: 'ministry', did: 'academy', jurisdictions: ['FIN'] }));
    expect(await states('academy')).toEqual(['revoked', 'active']);
    expect(await app.verdictOn(diploma)).toBe('invalid');
    expect(await verdictUnder('academy', await latestOf('academy'))).toBe('valid');
  });

  it('reinstates, and says in the review what becomes of what was signed', async () => {
    const id = await app.accredit('ministry', 'prodigal', { expires: day(30) });
    const diploma = await app.credential('prodigal', id);
    const review = await app.ask('chain.revoke', { as: 'ministry', did: 'prodigal' });
    expect(review.warnings).toEqual(isCore ? [expect.stringContaining('revocation is final')] : []);
    await app.run(review);
    expect(await app.verdictOn(diploma)).toBe('invalid');

    const proposal = await app.ask('chain.reinstate', { as: 'ministry', did: 'prodigal' });
    expect(proposal.review?.warnings.join(' ')).toMatch(isCore ? /new attribute.*stays invalid/ : /valid again/);
    await accepted(proposal);
    expect(await states('prodigal')).toEqual(isCore ? ['revoked', 'active'] : ['active']);
    expect((await app.held('prodigal')).at(-1)?.expires).toBe(`${day(30)}T23:59:59Z`);
    expect(await app.verdictOn(diploma)).toBe(isCore ? 'invalid' : 'valid');
    expect(await verdictUnder('prodigal', await latestOf('prodigal'))).toBe('valid');
    await expect(app.ask('chain.reinstate', { as: 'ministry', did: 'prodigal' })).rejects.toMatchObject(
      refusal('NO_SUCH_ACCREDITATION'),
    );
  });

  it('moves what a narrowed TAO had granted under its new accreditation', async () => {
    await app.accredit('root', 'region', { role: 'tao', types: ['Diploma', 'Licence'] });
    const id = await app.accredit('region', 'school');
    await accepted(app.ask('chain.narrow', { as: 'root', did: 'region', types: ['Diploma'] }));
    expect(await verdictUnder('school', id)).toBe('invalid');
    await accepted(app.ask('chain.renew', { as: 'region', did: 'school' }));
    expect(await verdictUnder('school', id)).toBe('valid');
  });

  it.each(['root', 'support-office'])('revokes a TAO with its orphans as %s', async (as) => {
    const [tao, issuer] = [`tao of ${as}`, `issuer of ${as}`];
    await app.accredit('root', tao, { role: 'tao' });
    await app.accredit(tao, issuer);
    expect((await app.ask('chain.impact', { as, did: tao })).counts).toMatchObject({ loses: 2, revocableOrphans: 1 });
    await revoke(as, tao, true);
    expect([await states(tao), await states(issuer)]).toEqual([['revoked'], ['revoked']]);
  });

  it('plans and applies a chain file, and exports one that leaves nothing to do', async () => {
    await app.ask('identities.create', { name: 'listed' });
    const apply = async (state: string) => {
      const file = app.file(`did,role,type,state\nlisted,ti,Diploma,${state}`);
      const { plan, review, invitations } = await app.ask('chain.apply', { as: 'ministry', file });
      if (review) await app.run(review);
      for (const invitation of invitations) await app.accept({ invitation });
      return plan.problems.length > 0 ? 'refused' : plan.actions.map(({ action }) => action).join();
    };
    const outcomes = [];
    for (const state of ['active', 'active', 'revoked', 'revoked', 'active', 'reinstate', 'reinstate', 'revoked'])
      outcomes.push(await apply(state));
    expect(outcomes).toEqual(['accredit', '', 'revoke', '', 'refused', 'reinstate', '', 'revoke']);
    expect(await apply('reinstate')).toBe('refused');

    const { file, rows } = await app.ask('chain.export', { as: 'ministry', format: 'csv' });
    expect(rows).toBeGreaterThan(0);
    expect(await app.ask('chain.plan', { as: 'ministry', file })).toMatchObject({ actions: [], problems: [] });
  });

  it('accredits by an offer and on request, and ends an offer by revoking', async () => {
    const issuer = { role: 'ti' as const, types: ['Diploma'] };
    const ministry = await serveIn(app.workspace, 'ministry');
    const offered = await stranger(app.sandbox.baseUrl, 'offered');
    const { link, pin } = await ministry.offer(issuer);
    expect((await offered.obtain({ link, pin, as: 'offered' })).state).toBe('done');

    const applicant = await stranger(app.sandbox.baseUrl, 'applicant');
    await applicant.host();
    const { id } = await applicant.obtain({ link: ministry.url, as: 'applicant', ...issuer });
    await ministry.approve({ id: (await ministry.waiting())[0]!.id });
    expect((await applicant.settle(id)).state).toBe('done');
    expect([await states(offered.did), await states(applicant.did)]).toEqual([['active'], ['active']]);

    const further = await ministry.offer({ ...issuer, role: 'tao', to: offered.did });
    await revoke('ministry', offered.did);
    await expect(offered.obtain({ link: further.link, pin: further.pin, as: 'offered' })).rejects.toBeDefined();
    expect(await states(offered.did)).toEqual(['revoked']);
  });
});
