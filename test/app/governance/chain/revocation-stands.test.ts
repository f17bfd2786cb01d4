import { beforeAll, describe, expect, it } from 'vitest';
import { OLDER_VERSIONS } from '@shared/network';
import { createEbsiDid } from '@trust/did/ebsi';
import { refusal } from '../../../support/refusal';
import { Workspace } from '../../../support/workspace';
import { appOn, day, openApp, type TestApp } from './fixture';

let app: TestApp;
beforeAll(async () => void (app = await openApp()));

const csv = (...rows: string[]) => app.file(['did,role,type,jurisdiction,state', ...rows].join('\n'));
const planning = (row: string, as = 'ministry') => app.ask('chain.apply', { as, file: csv(row) });
const revoke = (as: string, did: string, reason?: string) => app.run(app.ask('chain.revoke', { as, did, reason }));
const accrediting = (as: string, invitee: string, wanted = {}) =>
  app.ask('chain.accredit', { as, invitee, role: 'ti', types: ['Diploma'], ...wanted });

async function expectRefused(row: string, words: string | RegExp, as = 'ministry') {
  const { plan, review } = await planning(row, as);
  expect(review).toBeUndefined();
  expect(plan).toMatchObject({ actions: [], problems: [{ line: 2, message: expect.stringMatching(words) }] });
}

describe('a revoked organisation', () => {
  beforeAll(async () => {
    await app.accredit('ministry', 'closed', { expires: day(30) });
    await revoke('ministry', 'closed', 'It has closed');
    await app.accredit('ministry', 'struck off');
    await revoke('root', 'struck off', 'Fraud');
  });

  it.each([
    ['the unchanged row', 'closed,ti,Diploma', /ministry revoked closed on \d{4}-\d\d-\d\d, .*It has closed/],
    ['another role', 'closed,tao,Diploma', /ministry revoked closed/],
    ["a narrower row, past the root's revocation", 'struck off,ti,Diploma,FIN', /root revoked struck off .*Fraud/],
  ])('is not accredited by %s', (_, row, words) => expectRefused(row, words));

  it.each(['ministry', 'root'])('is not accredited by %s unless that says to reinstate', async (as) => {
    await expect(accrediting(as, 'closed')).rejects.toMatchObject(refusal('REVOCATION_STANDS', 'It has closed'));
    const { review } = await accrediting(as, 'closed', { reinstate: true });
    expect(review?.warnings.join(' ')).toMatch(/ministry revoked closed.*stays invalid/);
  });

  it('may be accredited for another type, and by an accreditor beside the one that revoked it', async () => {
    await app.accredit('root', 'guild', { role: 'tao' });
    expect((await accrediting('guild', 'closed')).review).toBeDefined();
    expect((await accrediting('root', 'closed', { types: ['Licence'] })).review).toBeDefined();
    await expect(accrediting('guild', 'struck off')).rejects.toMatchObject(refusal('REVOCATION_STANDS'));
  });

  it('gets its former term back, and no more, unless a day is named', async () => {
    const after = async (expires?: string) =>
      (await app.ask('chain.reinstate', { as: 'ministry', did: 'closed', expires })).review?.changes[0]?.after;
    expect(await after()).toContain(`until ${day(30)}`);
    expect(await after(day(60))).toContain(`until ${day(60)}`);
    const later = await appOn(app.workspace, { now: () => new Date(day(40)) });
    await expect(later.ask('chain.reinstate', { as: 'ministry', did: 'closed' })).rejects.toMatchObject(
      refusal('INVALID_INPUT', `ended on ${day(30)}`),
    );
  });

  it('is reinstated by a row that says so, once', async () => {
    const row = 'closed,ti,Diploma,,reinstate';
    const { plan, review, invitations } = await planning(row);
    expect(plan.actions).toMatchObject([{ action: 'reinstate', expires: `${day(30)}T23:59:59Z` }]);
    await app.run(review);
    await app.accept({ invitation: invitations[0]! });
    expect((await planning(row)).plan).toMatchObject({ actions: [], satisfied: 1, problems: [] });

    await revoke('ministry', 'closed', 'For good');
    await expectRefused(row, /For good.*A row reinstated it before/);
  });
});

it('does not invite again an invitee whom the root revoked from elsewhere', async () => {
  const elsewhere = await appOn(new Workspace(), { network: app.sandbox.baseUrl });
  const { card } = await elsewhere
    .ask('identities.create', { name: 'region' })
    .then(() => elsewhere.ask('identities.card', { name: 'region' }));
  await elsewhere.accept({
    text: await app.exported(await app.invite('root', JSON.stringify(card), { role: 'tao' })),
  });
  const did = createEbsiDid();
  const invitation = await elsewhere.invite('region', did);
  await revoke('root', did);

  await expect(elsewhere.exported(invitation)).rejects.toMatchObject(refusal('INVITATION_CLOSED'));
  const file = elsewhere.file(`did,role,type\n${did},ti,Diploma`);
  expect((await elsewhere.ask('chain.apply', { as: 'region', file })).plan).toMatchObject({
    actions: [],
    problems: [{ message: expect.stringMatching(/revoked did:ebsi:\w+ on or before \d{4}.*not published/) }],
  });
});

it('does not widen what was narrowed', async () => {
  await app.accredit('ministry', 'narrowed');
  const narrowing = app.ask('chain.narrow', { as: 'ministry', did: 'narrowed', jurisdictions: ['FIN'] });
  await app.accept({ invitation: await app.send(narrowing) });
  await expectRefused('narrowed,ti,Diploma,EUR', /ministry revoked narrowed/);
  expect((await planning('narrowed,ti,Diploma,FIN')).plan).toMatchObject({ satisfied: 1, problems: [] });
});

it('ends an invitation to onboard, and a grant that was planned before the revocation', async () => {
  const did = createEbsiDid();
  const onboarding = await app.invite('ministry', did, { role: 'onboard' });
  await app.invite('ministry', did);
  const { review } = await accrediting('ministry', did, { role: 'tao' });
  await revoke('root', did);

  expect((await app.invitation(onboarding)).stage).toBe('withdrawn');
  await expect(app.run(review)).rejects.toMatchObject(refusal('REVOCATION_STANDS', 'planned before that'));
  expect(await app.held(did)).toMatchObject([{ state: 'revoked' }]);
});

it.each([
  ['unsigned', 'setAttributeMetadata'],
  ['signed', 'sendSignedTransaction'],
])('does not resume a grant that stopped %s before the revocation', async (name, match) => {
  await app.accredit('ministry', name);
  // A context that has just written would put the refusal down to lag, and wait.
  const { ask, run } = await appOn(app.workspace);
  const { review } = await ask('chain.accredit', { as: 'ministry', invitee: name, role: 'tao', types: ['Diploma'] });
  await app.sandbox.faults({ requests: [{ answer: 400, match }] });
  await expect(run(review).finally(() => app.sandbox.faults())).rejects.toMatchObject(refusal('REQUEST_REFUSED'));
  await revoke('root', name);

  const jobId = review!.id;
  await expect(app.ask('jobs.retry', { jobId })).rejects.toMatchObject(refusal('REVOCATION_STANDS'));
  expect(await app.held(name)).toMatchObject([{ state: 'revoked' }]);
  await app.ask('jobs.abandon', { jobId });
});

it('sends one transaction for two revocations at once', async () => {
  await app.accredit('ministry', 'twice');
  const asking = () => app.ask('chain.revoke', { as: 'ministry', did: 'twice' });
  const reviews = [await asking(), await asking()];
  const before = (await app.ask('jobs.journal', {})).total;
  await Promise.allSettled(reviews.map((review) => app.run(review)));
  expect(
    (await app.ask('jobs.journal', {})).items.filter(
      ({ sequence, kind }) => sequence > before && kind === 'transaction',
    ),
  ).toHaveLength(1);
});

it('revokes on the older registry, or says that it could not, although /revisions answers 404 twice', async () => {
  const older = await openApp({ versions: OLDER_VERSIONS });
  await older.sandbox.faults({ requests: [{ answer: 'ledger-failure', match: '/revisions', times: 2 }] });
  const revoking = older.run(older.ask('chain.revoke', { as: 'ministry', did: 'university' }));
  const outcome = await revoking.then(
    ({ state }) => state,
    ({ kind }) => kind,
  );
  await older.sandbox.faults();
  const [{ state }] = await older.held('university');
  expect(['done revoked', 'unavailable active']).toContain(`${outcome} ${state}`);
});

describe('one 404', () => {
  let ids: string[];
  beforeAll(async () => {
    ids = [await app.accredit('root', 'double'), await app.accredit('root', 'double', { types: ['Licence'] })];
  });

  it.each([
    ['the list of attributes', () => `${app.didOf('double')}/attributes?`],
    ['one attribute', () => `/attributes/${ids[0]}`],
  ])('for %s leaves no accreditation out of a revocation', async (_, match) => {
    const counting = [
      async () => (await app.ask('chain.revoke', { as: 'root', did: 'double' })).transactionCount,
      async () => (await planning('double,,,,revoked', 'root')).review?.transactionCount,
    ];
    for (const count of counting) {
      await app.sandbox.faults({ requests: [{ answer: 'ledger-failure', match: match(), times: 1 }] });
      expect([2, 'unavailable']).toContain(await count().catch(({ kind }) => kind));
    }
    await app.sandbox.faults();
  });
});
