import { sql } from 'kysely';
import { beforeAll, describe, expect, it } from 'vitest';
import { gatewayDatabase } from '@app/gateway/database';
import { kindOfRole } from '@app/gateway/issuance/kinds';
import { requestStore } from '@app/gateway/issuance/stores';
import { proposalOf } from '@app/signing/jobs/propose';
import { listIdentities } from '@app/workspace/stores/identities';
import { openApp, type TestApp } from '../app/governance/chain/fixture';
import { contextOf } from '../support/context';
import { refusal } from '../support/refusal';
import { didKeySigner, generateKey, partsOf, resigned } from '../support/signers';
import { EbsiWallet, ONBOARDING, read } from './support/ebsi-wallet';
import { actionsOn, ADMIN_TOKEN, DIPLOMA, serveIn, stranger, type Served } from './support/service';

let app: TestApp;
let server: Served;
let machine: Awaited<ReturnType<typeof stranger>>;
let admin: ReturnType<typeof actionsOn>;

const ISSUER = { role: 'ti' as const, types: ['Diploma'] };
const newest = async () => (await admin.waiting())[0]!.id;

async function hostListOf({ ask, run }: typeof admin, as: string) {
  const prefix = `${server.url}/status`;
  await run((await ask('credentials.createList', { as, prefix }))!);
  await run(ask('proxies.add', { as, prefix }));
}

beforeAll(async () => {
  app = await openApp();
  const network = app.sandbox.baseUrl;
  machine = await stranger(network, 'gateway');
  await machine.run(
    (
      await machine.ask('chain.accept', {
        source: { text: await app.exported(await app.invite('ministry', machine.did)) },
      })
    ).review!,
  );
  server = await serveIn(machine.workspace, 'gateway', { network, issuer: { onBehalfOf: [app.didOf('ministry')] } });
  await hostListOf(server, 'gateway');
  admin = actionsOn(await contextOf(app.workspace));
  await admin.ask('gateway.connect', { url: server.url, token: ADMIN_TOKEN });
});

describe('a gateway on a server', () => {
  it("lists what its accreditor can grant, and holds none of the accreditor's keys", async () => {
    const metadata = await read(fetch(`${server.url}/.well-known/openid-credential-issuer`));
    expect(Object.keys(metadata.credential_configurations_supported).sort()).toEqual([
      'Diploma',
      'VerifiableAccreditationToAccredit',
      'VerifiableAccreditationToAttest',
      'VerifiableAuthorisationToOnboard',
    ]);
    expect(listIdentities(server.context).map(({ name }) => name)).toEqual(['gateway']);
    expect(await admin.ask('issuance.service', {})).toMatchObject({
      remote: true,
      running: true,
      identity: { name: 'gateway' },
    });
  });

  it('signs an offered credential at once with its own identity, and an approved one when told to', async () => {
    const wallet = new EbsiWallet(server.url);
    const { credential } = await wallet.request(await wallet.redeem(await admin.offer()), ['Diploma']);
    expect(await app.verdictOn(credential)).toBe('valid');

    const deferred = await wallet.ask(['Diploma']);
    await expect(admin.approve({ id: await newest(), claims: 'eqfLevel: 99' })).rejects.toMatchObject({
      code: 'CLAIMS_INVALID',
    });
    await admin.approve({ id: await newest(), ...DIPLOMA });
    expect(await app.verdictOn((await wallet.collect(deferred)).credential)).toBe('valid');
    expect((await server.ask('credentials.list', {})).total).toBe(2);
  });

  it('never onboards with its own identity, not even for the holder of the admin token', async () => {
    await expect(admin.offer({ role: 'onboard' })).rejects.toMatchObject({ code: 'GRANT_NOT_PERMITTED' });
    const wallet = await EbsiWallet.service(server.url);
    const [id, createdAt, expiresAt] = [crypto.randomUUID(), new Date(), new Date(Date.now() + 60_000)];
    const { did, name } = listIdentities(server.context)[0]!;
    const offer = {
      version: 1,
      id,
      issuer: { did, name },
      kinds: [kindOfRole('onboard')],
      what: '',
      flow: 'pre-authorised',
      createdAt,
      expiresAt,
    };
    for (const role of ['onboard', undefined]) {
      const terms = { role, types: [], jurisdictions: [], claims: {}, fields: [] };
      const forged = await wallet.bearing('/admin/issuer/addOffer', ADMIN_TOKEN, {
        offer: { ...offer, id: crypto.randomUUID() },
        terms,
      });
      const answer = await wallet.request(await wallet.redeem(forged), ONBOARDING, { header: { jwk: wallet.key.jwk } });
      expect(await wallet.collect(answer)).toMatchObject({ error: 'issuance_pending' });
      const attested = await wallet.bearing('/admin/issuer/attest', ADMIN_TOKEN, { id: await newest(), terms });
      expect(attested.code).toBe('GRANT_NOT_PERMITTED');
      const { checks, offered } = await admin.ask('issuance.request', { id: await newest() });
      expect([offered, checks[0]?.message]).toEqual([
        undefined,
        expect.stringContaining('this workspace did not make'),
      ]);
      await admin.ask('issuance.decline', { id: await newest() });
    }
  });

  it('defers an offered accreditation until the console has pulled, checked and signed it', async () => {
    const college = await stranger(app.sandbox.baseUrl, 'college');
    const { link, pin, review } = await admin.offer({ as: 'ministry', ...ISSUER });
    expect(review.warnings).toContainEqual(expect.stringContaining('waits in Requests'));
    const { id, state } = await college.obtain({ link, pin, as: 'college' });
    expect([state, (await admin.waiting()).length]).toEqual(['waiting', 2]);

    const env = { TRUSTDESK_GATEWAY_URL: server.url, TRUSTDESK_ADMIN_TOKEN: ADMIN_TOKEN };
    const approved = await app.workspace.run(['requests', 'approve', '--offered', '--yes', '--json'], { env });
    expect(approved.records()).toMatchObject([{ state: 'done' }]);
    expect((await college.settle(id)).state).toBe('done');
    expect(await app.held(college.did)).toMatchObject([{ role: 'ti', state: 'active' }]);
  });

  it("serves the credentials and the status list that the console's identity signs", async () => {
    await hostListOf(admin, 'university');
    const wallet = new EbsiWallet(server.url);
    const deferred = await wallet.request(await wallet.redeem(await admin.offer({ as: 'university', ...DIPLOMA })), [
      'Diploma',
    ]);
    const id = await newest();
    await admin.approve({ id });
    const { credential } = await wallet.collect(deferred);
    expect(await app.verdictOn(credential)).toBe('valid');
    await admin.run(
      (await admin.ask('credentials.changeStatus', { ids: [partsOf(credential).payload.jti], change: 'revoke' }))!,
    );
    expect(await app.verdictOn(credential)).toBe('invalid');
    expect(server.log()).toContain('/status/:file');
  });
});

describe('a gateway that lies', () => {
  /** A real request, changed in the server's database. */
  async function forged(change: (request: any, wallet: EbsiWallet) => unknown) {
    const wallet = new EbsiWallet(server.url);
    await wallet.ask(['Diploma']);
    const id = await newest();
    const request = JSON.parse((await (await requestStore(server.context)).find(id))!.document);
    await change(request, wallet);
    const update = sql`update td_issuance_request set document = ${JSON.stringify(request)} where id = ${id}`;
    await update.execute((await gatewayDatabase(server.context)).sql);
    return id;
  }

  it('cannot have another credential of the register handed to it, by giving a request its id', async () => {
    const { review, batch } = await admin.ask('credentials.issue', { as: 'university', to: 'student', ...DIPLOMA });
    await admin.run(review);
    const [{ id: target }] = (await admin.ask('credentials.list', { batch })).items as [any];
    const id = await forged((request) => (request.id = target.replace('urn:uuid:', '')));
    const { id: reviewId } = await admin.ask('issuance.approve', { id, as: 'university', ...DIPLOMA });
    expect(JSON.stringify(proposalOf(admin.context, reviewId).steps)).not.toContain(target);
  });

  it.each<[string, Parameters<typeof forged>[0], string]>([
    ['the applicant', (request) => (request.applicant = didKeySigner().did), 'another DID than the applicant'],
    [
      'the signature',
      async (request) => (request.proof = await resigned(generateKey(), request.proof)),
      'not signed by',
    ],
    [
      'the audience',
      async (request, wallet) =>
        (request.proof = await wallet.proof('n', { claims: { aud: 'https://other.example' } })),
      'not addressed',
    ],
    ['the time', (request) => (request.createdAt = new Date(Date.now() + 3_600_000).toISOString()), 'too long ago'],
    ['the kind of message', async (request, wallet) => (request.proof = await wallet.idToken('n')), 'not the proof'],
    ['the role', (request) => (request.kind.role = 'tao'), 'does not fit'],
    [
      'the offer',
      async (request) => (request.offerId = (await admin.offer({ as: 'ministry', ...ISSUER })).id),
      'another credential',
    ],
    ['the presentation', (request) => (request.presentation = request.proof), 'Its presentation'],
  ])('about %s gets nothing signed', async (_what, change, words) => {
    const id = await forged(change);
    expect((await admin.ask('issuance.request', { id })).checks).toContainEqual({
      status: 'fail',
      message: expect.stringContaining(words),
    });
    await expect(admin.approve({ id, as: 'university', ...DIPLOMA })).rejects.toMatchObject(
      refusal('REQUEST_UNPROVEN', words),
    );
  });
});

it('signs nothing under an earlier offer once its accreditation is revoked, and lists the type no longer', async () => {
  const [wallet, offer] = [new EbsiWallet(server.url), await admin.offer()];
  await app.run(app.ask('chain.revoke', { as: 'ministry', did: listIdentities(server.context)[0]!.did }));
  const deferred = await wallet.request(await wallet.redeem(offer), ['Diploma']);
  expect(await wallet.collect(deferred)).toMatchObject({ error: 'issuance_pending' });
  expect((await admin.waiting())[0]!.note).toContain('was revoked');

  const env = { TRUSTDESK_DATABASE_URL: `sqlite:${app.workspace.path('empty.db')}` };
  const { url } = await serveIn(machine.workspace, 'gateway', { network: app.sandbox.baseUrl, env });
  expect((await read(fetch(`${url}/.well-known/openid-credential-issuer`))).credentials_supported).toEqual([]);
});
