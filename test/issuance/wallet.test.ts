import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import fc from 'fast-check';
import { beforeAll, describe, expect, it } from 'vitest';
import { parseLink } from '@app/governance/issuance/wallet/read-link';
import { cardOf } from '@app/signing/identities/cards';
import { fileExchange } from '@app/workspace/files/exchange';
import { knownIdentity } from '@app/workspace/stores/identities';
import { DIALECTS } from '@shared/issuance';
import { openApp, type TestApp } from '../app/governance/chain/fixture';
import { refusal } from '../support/refusal';
import { signerFor } from '../support/signers';
import { stubServer, type StubReply } from '../support/stub-server';
import { BASE, EbsiWallet, ONBOARDING, PRE_AUTHORISED, TO_ATTEST } from './support/ebsi-wallet';
import { DIPLOMA, serveIn, stranger, type Served } from './support/service';

let app: TestApp;
let ministry: Served;

const ownDatabase = (name: string) => ({ env: { TRUSTDESK_DATABASE_URL: `sqlite:${app.workspace.path(name)}` } });
const newcomer = (name = 'college') => stranger(app.sandbox.baseUrl, name);
const heldBy = async (did: string) =>
  (await app.held(did)).map(({ role, state, scope }) => [role, state, scope[0]?.types]);
const ISSUER = { role: 'ti' as const, types: ['Diploma'] };

beforeAll(async () => {
  app = await openApp();
  ministry = await serveIn(app.workspace, 'ministry');
});

describe('an organisation that starts from nothing', () => {
  it.each(DIALECTS)('asks in the dialect %s, and is accredited with one approval', async (dialect) => {
    const college = await newcomer();
    const wanted = { link: ministry.url, as: 'college', dialect, ...ISSUER };
    await expect(college.obtain(wanted)).rejects.toMatchObject({ code: 'WALLET_NOT_HOSTED' });
    await college.host();
    const { id, state, fingerprint } = await college.obtain(wanted);
    expect(state).toBe('waiting');
    expect(await heldBy(college.did)).toEqual([]);

    const [request] = await ministry.waiting();
    expect(request).toMatchObject({ applicant: { did: college.did }, kind: { role: 'onboard' }, aim: ISSUER });
    expect((await ministry.ask('issuance.request', { id: request!.id })).fingerprint).toBe(fingerprint);
    await ministry.approve({ id: request!.id, name: 'The College' });
    expect(await heldBy(college.did)).toEqual([['ti', 'invited', undefined]]);

    await college.ask('gateway.stop', {});
    await expect(college.settle(id)).rejects.toMatchObject({ code: 'WALLET_NOT_HOSTED' });
    await college.host();
    expect((await college.settle(id)).state).toBe('done');
    expect(await heldBy(college.did)).toEqual([['ti', 'active', ['Diploma']]]);
    expect(await ministry.waiting()).toEqual([]);
    const obtained = await college.ask('issuance.obtained', { id });
    expect(obtained.map(({ report }) => report.verdict)).toEqual(['valid', 'valid']);
    const stored = ['gateway.db', 'gateway.db-wal'].map((name) =>
      readFileSync(`${app.context.dataFolder}/${name}`, 'latin1'),
    );
    expect(stored.join()).not.toContain(obtained[0]!.token);
  });

  it.each(DIALECTS)('takes up a pre-authorised offer in the dialect %s, and hosts nothing', async (dialect) => {
    const agency = await newcomer('agency');
    const { links, pin, review } = await ministry.offer({ role: 'tao', types: ['Diploma'] });
    expect(review.warnings).toContain('Whoever has the link and the PIN gets this, for a DID of their choice.');
    expect((await agency.obtain({ link: links[dialect].byValue, pin, as: 'agency' })).state).toBe('done');
    expect(await heldBy(agency.did)).toEqual([['tao', 'active', ['Diploma']]]);
  });

  it('is the only one who can take up an offer made to its card', async () => {
    const college = await newcomer();
    const to = JSON.stringify(cardOf(knownIdentity(college.context, 'college')));
    const impostor = signerFor(college.did);
    const thief = new EbsiWallet(ministry.url, impostor);
    const token = await thief.redeem(await ministry.offer({ ...ISSUER, to }));
    expect(await thief.request(token, ONBOARDING, { header: { jwk: impostor.jwk } })).toMatchObject({
      error: 'invalid_or_missing_proof',
      error_description: expect.stringContaining('on the card'),
    });

    await college.host();
    const { link } = await ministry.offer({ ...ISSUER, to, flow: 'code' });
    expect((await college.obtain({ link, as: 'college' })).state).toBe('done');
  });

  it('can be onboarded only, and then needs a second approval', async () => {
    const college = await newcomer();
    await college.host();
    const { id } = await college.obtain({ link: ministry.url, as: 'college', ...ISSUER });
    await ministry.approve({ id: (await ministry.waiting())[0]!.id, role: 'onboard' });
    expect((await college.settle(id)).state).toBe('waiting');
    const [second] = await ministry.waiting();
    expect(second).toMatchObject({ kind: { role: 'ti' }, proved: 'A registered key' });
    await expect(ministry.approve({ id: second!.id, role: 'tao' })).rejects.toMatchObject(
      refusal('INVALID_INPUT', 'one role'),
    );
    await expect(ministry.approve({ id: second!.id, types: ['Passport'] })).rejects.toMatchObject({
      code: 'GRANT_NOT_PERMITTED',
    });
    await ministry.ask('issuance.decline', { id: second!.id, reason: 'Not this year.' });
    expect(await college.settle(id)).toMatchObject({
      state: 'declined',
      next: expect.stringContaining('Not this year.'),
    });
  });

  it('becomes a RootTAO by presenting its authorisation to onboard', async () => {
    const office = await serveIn(app.workspace, 'support-office', ownDatabase('office.db'));
    const state = await newcomer('state');
    await state.host();
    const { id } = await state.obtain({ link: office.url, as: 'state', role: 'root' });
    await office.approve({ id: (await office.waiting())[0]!.id });
    expect((await state.settle(id)).state).toBe('done');
    expect((await office.ask('issuance.requests', { waiting: false })).items[0]).toMatchObject({
      proved: 'A registered key and a presentation',
    });
    expect((await state.ask('chain.grantable', { as: 'state' })).anyScope).toBe(true);
  });
});

describe('someone who names the DID of another', () => {
  it("is shown beside its owner's request, and gets nothing when the owner is approved", async () => {
    const owner = await EbsiWallet.service(ministry.url);
    const rival = await EbsiWallet.service(ministry.url, signerFor(owner.signer.did));
    const theirs = await rival.ask(ONBOARDING);
    const ours = await owner.ask(ONBOARDING);
    const [request, other] = await ministry.waiting();
    const fetches = owner.requests.length;
    await ministry.ask('issuance.request', { id: request!.id });
    expect(owner.requests).toHaveLength(fetches);

    const review = await ministry.ask('issuance.approve', { id: request!.id, ...ISSUER });
    expect(review.warnings).toContainEqual(expect.stringContaining('names the same DID with another key'));
    await ministry.run(review);
    expect((await owner.collect(ours)).credential).toBeDefined();
    expect((await rival.collect(theirs)).error).toBe('issuance_pending');

    rival.files['/client/jwks'] = { keys: [] };
    await expect(ministry.approve({ id: other!.id })).rejects.toMatchObject(
      refusal('REQUEST_UNPROVEN', 'does not publish'),
    );
    await ministry.ask('issuance.decline', { id: other!.id });
  });

  it('cannot use an offer of its own to register a DID that has been invited', async () => {
    await app.invite('ministry', { create: 'invited' }, { role: 'tao' });
    const impostor = signerFor(app.didOf('invited'));
    const wallet = new EbsiWallet(ministry.url, impostor);
    const token = await wallet.redeem(await ministry.offer({ role: 'onboard' }));
    const answer = await wallet.request(token, ONBOARDING, { header: { jwk: impostor.jwk } });
    expect(await wallet.collect(answer)).toMatchObject({ error: 'issuance_pending' });
    expect((await ministry.waiting())[0]!.note).toContain('has been invited already');
    expect((await wallet.request({ ...token, c_nonce: answer.c_nonce }, TO_ATTEST)).error).toBe(
      'unsupported_credential_type',
    );
  });
});

describe('a holder', () => {
  it('is shown only what it can ask for', async () => {
    const askable = async (who: Pick<Served, 'ask'>, as: string, link = ministry.url) => {
      const { kinds, obstacle } = await who.ask('issuance.inspect', { link, as });
      return obstacle ?? kinds.map(({ role, types }) => role ?? types.join());
    };
    const college = await newcomer();
    expect(await askable(ministry, 'student')).toEqual(['Diploma']);
    expect(await askable(ministry, 'university')).not.toContain('onboard');
    expect(await askable(college, 'college')).toContain('onboard');
    expect(await askable(college, 'college')).not.toContain('Diploma');

    const closed = await serveIn(app.workspace, 'university', {
      ...ownDatabase('closed.db'),
      issuer: { takeRequests: false },
    });
    const { link } = await closed.offer();
    await expect(askable(ministry, 'student', closed.url)).rejects.toMatchObject({ code: 'ISSUER_UNUSABLE' });
    expect(await askable(college, 'college', link)).toContain('is not registered');
  });

  it('finds the gateway at the address in its offer after a restart', async () => {
    const university = await serveIn(app.workspace, 'university', ownDatabase('restarted.db'));
    const { link, pin } = await university.offer();
    await university.ask('gateway.stop', {});
    const squatter = createServer().listen(Number(new URL(university.url).port), '127.0.0.1');
    await once(squatter, 'listening');
    await expect(university.ask('gateway.start', {})).rejects.toMatchObject(
      refusal('GATEWAY_PORT_UNAVAILABLE', 'applicants'),
    );
    await once(squatter.close(), 'close');
    expect((await university.ask('gateway.start', { as: 'university' })).url).toBe(university.url);
    const person = await stranger(app.sandbox.baseUrl, 'person', 'key');
    expect((await person.obtain({ link, pin, as: 'person' })).state).toBe('done');
  });

  it('presents a credential only when it was given for that, and a wrong PIN leaves nothing behind', async () => {
    const university = await serveIn(app.workspace, 'university', {
      ...ownDatabase('university.db'),
      issuer: { presentations: { Diploma: ['Diploma'] } },
    });
    const person = await stranger(app.sandbox.baseUrl, 'person', 'key');
    const { link, pin } = await university.offer();
    await expect(person.obtain({ link, as: 'person' })).rejects.toMatchObject(refusal('INVALID_INPUT', 'has a PIN'));
    await expect(person.obtain({ link, as: 'person', pin: 'x' })).rejects.toMatchObject(
      refusal('ISSUER_REFUSED', 'PIN is wrong'),
    );
    expect((await person.ask('issuance.applications', {})).total).toBe(0);
    expect((await person.ask('jobs.list', { unfinished: true })).total).toBe(0);
    expect((await person.ask('jobs.list', {})).items).toMatchObject([
      { state: 'abandoned', error: { code: 'ISSUER_REFUSED' } },
    ]);
    const { id } = await person.obtain({ link, as: 'person', pin });
    writeFileSync(person.workspace.path('diploma.jwt'), (await person.ask('issuance.obtained', { id }))[0]!.token);

    const wanted = { link: university.url, as: 'person', types: ['Diploma'] };
    await expect(person.obtain(wanted)).rejects.toMatchObject(refusal('ISSUER_REFUSED', 'shown'));
    const present = [fileExchange(person.context).admit(person.workspace.path('diploma.jwt'))];
    expect((await person.obtain({ ...wanted, present })).state).toBe('waiting');
    await app.sandbox.faults({ requests: [{ answer: 500, match: '/proxies/' }] });
    const approving = university.ask('issuance.approve', { id: (await university.waiting())[0]!.id, ...DIPLOMA });
    await expect(approving.finally(() => app.sandbox.faults())).rejects.toMatchObject(
      refusal('CHAIN_UNAVAILABLE', 'It presented a Diploma'),
    );
    await expect(person.obtain({ ...wanted, types: ['Passport'] })).rejects.toMatchObject({
      code: 'INVALID_INPUT',
      remedy: expect.stringContaining('Diploma (--type)'),
    });
  });
});

describe('a gateway that cannot sign', () => {
  it('leaves an offered accreditation to the administrator, and says why', async () => {
    const college = await newcomer();
    const { link, pin } = await ministry.offer({ ...ISSUER, to: college.did });
    await app.sandbox.faults({ requests: [{ answer: 500, match: 'setAttributeMetadata' }] });
    const { id, state } = await college.obtain({ link, pin, as: 'college' }).finally(() => app.sandbox.faults());
    expect(state).toBe('waiting');
    const request = (await ministry.waiting()).find(
      ({ applicant, kind }) => applicant.did === college.did && kind.role === 'onboard',
    );
    expect(request?.note).toContain('The gateway could not sign it.');
    await ministry.approve({ id: request!.id });
    expect((await college.settle(id)).state).toBe('done');
    expect(await heldBy(college.did)).toEqual([['ti', 'active', ['Diploma']]]);
  });
});

describe('an offer that could not be kept', () => {
  it.each([
    [{ as: 'university', role: 'ti', types: ['Diploma'] }, 'GRANT_NOT_PERMITTED'],
    [{ as: 'university', types: ['Passport'] }, 'ISSUER_NOT_ACCREDITED'],
    [{ as: 'university', types: ['Diploma'], claims: '{"degree": 1}' }, 'CLAIMS_INVALID'],
    [{ ...DIPLOMA, role: 'ti' }, 'INVALID_INPUT'],
    [{ ...DIPLOMA, flow: 'code' }, 'INVALID_INPUT'],
    [{ role: 'onboard', to: 'university' }, 'ALREADY_ACCREDITED'],
    [{ ...ISSUER, to: 'university' }, 'ALREADY_ACCREDITED'],
  ])('is not made: %j', async (input, code) => {
    await expect(ministry.offer(input as never)).rejects.toMatchObject({ code });
  });
});

describe('an issuer that misbehaves', () => {
  async function attempt(replies: (url: string) => Record<string, StubReply>, grants?: object) {
    const stub = await stubServer(({ url }) => routes[url.split('?')[0]!]);
    const { url } = stub;
    const routes: Record<string, StubReply> = {
      '/.well-known/openid-credential-issuer': {
        body: { credential_issuer: url, credential_endpoint: `${url}/credential` },
      },
      '/.well-known/openid-configuration': {
        body: {
          issuer: url,
          token_endpoint: `${url}/token`,
          authorization_endpoint: `${url}/authorize`,
          jwks_uri: `${url}/jwks`,
        },
      },
      '/jwks': { body: { keys: [] } },
      '/token': { body: { access_token: 'token', c_nonce: 'nonce' } },
      ...replies(url),
    };
    const credentials = [{ format: 'jwt_vc', types: [...BASE, 'Diploma'] }];
    const offer = {
      credential_issuer: url,
      credentials,
      grants: grants ?? { [PRE_AUTHORISED]: { 'pre-authorized_code': 'code' } },
    };
    const error = await ministry.obtain({ link: JSON.stringify(offer), as: 'student' }).then(
      () => undefined,
      (thrown) => thrown,
    );
    return { error, requests: stub.requests };
  }
  const redirect = (query: Record<string, string>) => ({
    '/authorize': { status: 302, headers: { location: `openid://?${new URLSearchParams(query)}` } },
  });

  it('gets nothing kept that is not our credential', async () => {
    const foreign = await app.credential('university', '0'.repeat(64));
    for (const [body, refused] of [
      [{ title: 'Bad Request', status: 400 }, refusal('ISSUER_REFUSED', 'Bad Request')],
      [{ credential: 'not.a.token' }, refusal('ISSUER_UNUSABLE', 'no JWT')],
      [{ credential: foreign }, refusal('ISSUER_UNUSABLE', 'another DID')],
      [{ acceptance_token: 'later' }, refusal('ISSUER_UNUSABLE', 'defers')],
      ['<html>', refusal('ISSUER_UNUSABLE', 'neither')],
    ] as const)
      expect((await attempt(() => ({ '/credential': { body } }))).error).toMatchObject(refused);
    expect((await ministry.ask('issuance.applications', {})).total).toBe(0);
  });

  it("gets no proof when its metadata is another's", async () => {
    const body = { credential_issuer: ministry.url, credential_endpoint: `${ministry.url}/credential` };
    expect((await attempt(() => ({ '/.well-known/openid-credential-issuer': { body } }))).error).toMatchObject(
      refusal('ISSUER_UNUSABLE', ministry.url),
    );
  });

  it('gets no ID token for another host or a forged request, and no token request for a foreign state', async () => {
    const asked = { response_type: 'id_token', nonce: 'n' };
    const elsewhere = await attempt(() => redirect({ ...asked, redirect_uri: `${ministry.url}/auth/direct_post` }), {});
    expect(elsewhere.error).toMatchObject(refusal('ISSUER_UNUSABLE', 'another host'));
    const request = await new EbsiWallet('').sign({ ...asked, aud: app.didOf('student') });
    expect((await attempt(() => redirect({ request }), {})).error).toMatchObject(
      refusal('ISSUER_UNUSABLE', 'not signed'),
    );
    const foreign = await attempt(() => redirect({ code: 'c', state: 'theirs' }), {});
    expect(foreign.error).toMatchObject(refusal('ISSUER_UNUSABLE', 'our request'));
    expect(foreign.requests).not.toContain('POST /token');
    expect((await attempt(() => ({ '/authorize': { body: '<form>' } }), {})).error).toMatchObject(
      refusal('ISSUER_UNUSABLE', 'browser'),
    );
  });
});

describe('a pasted link', () => {
  const reference = 'https://issuer.example/offers/1.0/a-b_c';
  const link = `openid-credential-offer://?credential_offer_uri=${encodeURIComponent(reference)}`;

  it.each([
    link,
    `<${link}>`,
    `“${link}”.`,
    `\uFEFF${link}\r\n`,
    `> ${link.slice(0, 40)}\r\n> ${link.slice(40)}`,
    link.replace('?', '?a=1&amp;'),
    `${link.slice(0, 40)} ${link.slice(40, -1)} ${link.slice(-1)}`,
    `Dear student,\r\n\r\n${link.slice(0, 70)}\r\n${link.slice(70)}\r\n\r\nThanks`,
    `See https://help.example first. Open ${link}. Your PIN follows.`,
    `${link}\nPIN: 482913`,
    `${link}\nSend the PIN by another channel than the link: 482913`,
    `${link} <${link}>`,
    `[Your diploma](${link})`,
    `\`\`\`text\n${link}\n\`\`\``,
  ])('is read from %j', (text) => expect(parseLink(text)).toEqual({ reference }));

  it('may be the offer itself, bare or in a link', () => {
    const json = JSON.stringify({ credential_issuer: 'https://issuer.example' }, null, 1);
    for (const text of [
      `\`\`\`json\n${json}\n\`\`\``,
      `<openid-credential-offer://?credential_offer=${json}> Kind regards`,
    ])
      expect(parseLink(text)).toEqual({ offer: JSON.parse(json) });
  });

  it('is not picked from among several', () => {
    expect(() => parseLink(`${link}\n${link}x`)).toThrow(
      expect.objectContaining(refusal('OFFER_UNREADABLE', 'several')),
    );
  });

  it('is read or refused with a remedy, whatever it holds', () => {
    const cut = fc.nat(link.length).map((length) => link.slice(0, length));
    fc.assert(
      fc.property(fc.oneof(cut, fc.string({ unit: 'binary' }), fc.webUrl()), (text) => {
        try {
          expect(Object.keys(parseLink(text))).toHaveLength(1);
        } catch (error) {
          expect(error).toMatchObject({ code: 'OFFER_UNREADABLE' });
        }
      }),
    );
  });
});
