import { beforeAll, expect, it } from 'vitest';
import { openApp, type TestApp } from '../app/governance/chain/fixture';
import { contextOf } from '../support/context';
import { refusal } from '../support/refusal';
import { actionsOn, ADMIN_TOKEN, serveIn, stranger, type Served } from './support/service';

const ISSUER = { role: 'ti' as const, types: ['Diploma'] };
let app: TestApp;
let ministry: Served;

beforeAll(async () => {
  app = await openApp();
  await app.accredit('root', 'guild', { role: 'tao', types: ['Diploma', 'Licence'] });
  ministry = await serveIn(app.workspace, 'guild');
});

/** An issuer of diplomas in a workspace of its own. */
async function accredited() {
  const college = await stranger(app.sandbox.baseUrl, 'college');
  const text = await app.exported(await app.invite('guild', college.did));
  await college.run((await college.ask('chain.accept', { source: { text } })).review!);
  return college;
}

/** As an accreditor does whose workspace knows nothing of this gateway. */
async function revokeElsewhere(did: string) {
  const [{ attributeId }] = await app.held(did);
  const root = app.didOf('root');
  await app.sandbox.plant({
    revisions: [{ did, attributeId, issuerType: 'Revoked', tao: root, rootTao: root, body: '' }],
  });
}

const revokeHere = (did: string) => app.run(app.ask('chain.revoke', { as: 'guild', did }));
const statesOf = async (did: string) => (await app.held(did)).map(({ state }) => state);
const stateOf = async (office: Pick<Served, 'ask'>, id: string) =>
  (await office.ask('issuance.offers', {})).items.find((offer) => offer.id === id)?.state;

it.each([
  ['here', revokeHere],
  ['elsewhere', revokeElsewhere],
])('ends offers and requests, for any type, when the organisation is revoked %s', async (_, revoke) => {
  const college = await accredited();
  const licence = { role: 'ti' as const, types: ['Licence'] };
  const [taken, listed] = [
    await ministry.offer({ ...licence, to: college.did }),
    await ministry.offer({ role: 'tao', types: ['Licence'], to: college.did }),
  ];
  const asked = await college.obtain({ link: ministry.url, as: 'college', dialect: '1.0', ...licence });
  const [request] = await ministry.waiting();
  await revoke(college.did);

  await expect(college.obtain({ link: taken.link, pin: taken.pin, as: 'college' })).rejects.toMatchObject({
    code: 'ISSUER_REFUSED',
  });
  await expect(ministry.approve({ id: request!.id })).rejects.toMatchObject({ code: 'REQUEST_CLOSED' });
  expect(await college.settle(asked.id)).toMatchObject({ state: 'declined', next: expect.stringContaining('revoked') });
  expect(await stateOf(ministry, listed.id)).toBe('withdrawn');
  expect(await statesOf(college.did)).toEqual(['revoked']);
});

it('lets neither an open link nor a new request undo a revocation unasked', async () => {
  const college = await accredited();
  const { link, pin } = await ministry.offer(ISSUER);
  await revokeHere(college.did);
  const { id, state } = await college.obtain({ link, pin, as: 'college' });
  expect([state, await statesOf(college.did)]).toEqual(['waiting', ['revoked']]);
  await expect(ministry.offer({ ...ISSUER, to: college.did })).rejects.toMatchObject({ code: 'REVOCATION_STANDS' });

  const request = (await ministry.waiting()).find(({ kind }) => kind.role === 'ti')!;
  await expect(ministry.approve({ id: request.id })).rejects.toMatchObject(
    refusal('REVOCATION_STANDS', 'guild revoked'),
  );
  await ministry.approve({ id: request.id, reinstate: true });
  expect((await college.settle(id)).state).toBe('done');
  expect(await statesOf(college.did)).toEqual(['revoked', 'active']);
});

it('does not hand out what was approved and then revoked', async () => {
  const college = await stranger(app.sandbox.baseUrl, 'college');
  await college.host();
  const { id } = await college.obtain({ link: ministry.url, as: 'college', ...ISSUER });
  await ministry.approve({ id: (await ministry.waiting())[0]!.id });
  await revokeElsewhere(college.did);
  expect((await college.settle(id)).state).toBe('declined');
});

it('answers with no other role than the one asked for, and names the types that were granted', async () => {
  const college = await stranger(app.sandbox.baseUrl, 'college');
  await college.host();
  const { id } = await college.obtain({ link: ministry.url, as: 'college', role: 'ti', types: ['Passport'] });
  const request = (await ministry.waiting())[0]!;
  await expect(ministry.approve({ id: request.id })).rejects.toMatchObject(
    refusal('GRANT_NOT_PERMITTED', 'not Passport'),
  );
  await expect(ministry.approve({ id: request.id, role: 'tao', types: ['Diploma'] })).rejects.toMatchObject(
    refusal('INVALID_INPUT', 'asks to be a Trusted Issuer'),
  );
  expect(await statesOf(college.did)).toEqual([]);

  await ministry.approve({ id: request.id, types: ['Diploma'] });
  const granted = expect.stringMatching(/^Trusted Issuer for Diploma/);
  expect(await college.settle(id)).toMatchObject({ state: 'done', what: granted });
  const { items } = await ministry.ask('issuance.requests', { waiting: false });
  expect(items.filter(({ applicant }) => applicant.did === college.did)).toMatchObject([{ granted }, { granted }]);
});

it('ends an offer at a gateway that runs elsewhere', async () => {
  const network = app.sandbox.baseUrl;
  const machine = await stranger(network, 'gateway');
  const server = await serveIn(machine.workspace, undefined, {
    network,
    issuer: { onBehalfOf: [app.didOf('guild')] },
  });
  const admin = actionsOn(await contextOf(app.workspace));
  await admin.ask('gateway.connect', { url: server.url, token: ADMIN_TOKEN });
  const college = await accredited();
  const { id } = await admin.offer({ as: 'guild', role: 'tao', types: ['Diploma'], to: college.did });

  const job = await admin.run(admin.ask('chain.revoke', { as: 'guild', did: college.did }));
  expect(job.stepCount).toBe(2);
  expect(await stateOf(server, id)).toBe('withdrawn');
});
