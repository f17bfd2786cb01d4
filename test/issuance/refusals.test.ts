import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { beforeAll, describe, expect, it, onTestFinished, vi } from 'vitest';
import { wiring } from '@app/gateway/issuance/reach';
import { fileExchange } from '@app/workspace/files/exchange';
import { createPresentation } from '@trust/create/presentation';
import { createEbsiDid } from '@trust/did/ebsi';
import { signJws } from '@trust/jws/sign';
import { CONTEXT_V1 } from '@trust/vocabulary';
import { openApp, type TestApp } from '../app/governance/chain/fixture';
import { certify } from '../support/certificates';
import { didKeySigner, generateKey, signerFor } from '../support/signers';
import { lote } from '../support/trusted-lists';
import { BASE, EbsiWallet, now, ONBOARDING, TO_ATTEST, type Twist } from './support/ebsi-wallet';
import { CLAIMS, DIPLOMA, serveIn, type Served } from './support/service';

let app: TestApp;
let gateway: Served;
let gatekeeper: Served;

beforeAll(async () => {
  app = await openApp();
  const issuer = { onBehalfOf: [app.didOf('ministry')], redirectUris: ['https://listed.example/app'] };
  gateway = await serveIn(app.workspace, 'university', { issuer });
  gatekeeper = await serveIn(app.workspace, 'university', {
    issuer: { presentations: { Diploma: ['Diploma'] }, maxWaiting: 2 },
    env: { TRUSTDESK_DATABASE_URL: `sqlite:${app.workspace.path('second.db')}` },
  });
});

const holder = () => new EbsiWallet(gateway.url);
const refused = (error: string, words: string, status = 400) => ({
  status,
  error,
  error_description: expect.stringContaining(words),
});
const redirected = (error: string, words: string) => refused(error, words, 302);
const ELSEWHERE = 'https://elsewhere.example';

/** What any signed message can get wrong. */
const FAULTS: [string, () => Twist, string][] = [
  ['expired', () => ({ claims: { exp: now() - 1 } }), 'has expired'],
  ['made long ago', () => ({ claims: { iat: now() - 600 } }), 'too long ago'],
  ['dated in the future', () => ({ claims: { iat: now() + 600 } }), 'in the future'],
  ['addressed to another server', () => ({ claims: { aud: ELSEWHERE } }), 'not addressed to'],
  ['addressed to nobody', () => ({ claims: { aud: undefined } }), 'not addressed to'],
  ['signed by another key', () => ({ key: generateKey() }), 'not signed by'],
  ['unsigned', () => ({ header: { alg: 'none' }, key: { sign: async () => new Uint8Array() } }), 'must be signed with'],
];

describe('an offer', () => {
  it('works once', async () => {
    const offer = await gateway.offer();
    expect((await holder().redeem(offer)).status).toBe(200);
    expect(await holder().redeem(offer)).toMatchObject(refused('invalid_grant', 'used'));
    expect((await fetch(`${gateway.url}/offers/ebsi/${offer.code}`)).status).toBe(404);
  });

  it('expires', async () => {
    const offer = await gateway.offer({ ...DIPLOMA, seconds: 60 });
    expect(await gateway.after(61, () => holder().redeem(offer))).toMatchObject(refused('invalid_grant', 'expired'));
  });

  it('needs its PIN, and locks after five guesses however fast they come', async () => {
    const offer = await gateway.offer();
    expect(await holder().redeem({ code: offer.code })).toMatchObject(refused('invalid_request', 'PIN is missing'));
    const guesses = await Promise.all(
      Array.from({ length: 20 }, (_, pin) => holder().redeem({ ...offer, pin: `x${pin}` })),
    );
    expect(guesses.filter((guess) => guess.error_description === 'The PIN is wrong.')).toHaveLength(5);
    expect(await holder().redeem(offer)).toMatchObject(refused('invalid_grant', 'unknown, used'));
    expect((await gateway.ask('issuance.offers', {})).items[0]).toMatchObject({ id: offer.id, state: 'locked' });
  });

  it('cannot go round its PIN through the code flow, nor a code-flow offer round its holder', async () => {
    const offer = await gateway.offer();
    expect(await holder().authorise(['Diploma'], { issuer_state: offer.code })).toMatchObject(
      redirected('invalid_request', 'offer'),
    );
    const named = await gateway.offer({ ...DIPLOMA, flow: 'code', to: didKeySigner().did });
    expect(await holder().redeem({ code: named.code, pin: '0' })).toMatchObject(refused('invalid_grant', 'unknown'));
    const wallet = holder();
    const challenge = await wallet.authorise(['Diploma'], { issuer_state: named.code });
    expect(await wallet.identify(challenge)).toMatchObject(redirected('access_denied', 'another DID'));
  });

  it('is only for the DID that it names', async () => {
    const wallet = holder();
    const token = await wallet.redeem(await gateway.offer({ ...DIPLOMA, to: 'student' }));
    expect(await wallet.request(token, ['Diploma'])).toMatchObject(refused('invalid_or_missing_proof', 'another DID'));
  });

  it('ends when it is withdrawn, even for a wallet that has its token', async () => {
    const [wallet, offer] = [holder(), await gateway.offer()];
    const token = await wallet.redeem(offer);
    await gateway.ask('issuance.withdraw', { id: offer.id });
    expect(await wallet.request(token, ['Diploma'])).toMatchObject(refused('credential_request_denied', 'withdrawn'));
  });

  it('yields one credential, for one DID', async () => {
    const wallet = holder();
    const token = await wallet.redeem(await gateway.offer());
    const first = await wallet.request(token, ['Diploma']);
    expect(first.credential).toBeDefined();
    const again = await wallet.request({ ...token, c_nonce: first.c_nonce }, ['Diploma']);
    expect(again).toMatchObject(refused('credential_request_denied', 'collected already'));
    const { c_nonce } = await wallet.post('/nonce', {});
    expect(await holder().request({ ...token, c_nonce }, ['Diploma'])).toMatchObject(
      refused('credential_request_denied', 'another DID'),
    );
  });

  it('leaves no code, PIN or claim readable in the database', async () => {
    const { code } = await gateway.offer();
    const files = ['gateway.db', 'gateway.db-wal'].map((name) =>
      readFileSync(`${gateway.context.dataFolder}/${name}`, 'latin1'),
    );
    expect(files.join()).toContain('Diploma');
    for (const secret of [code, '"pin"', CLAIMS.degree]) expect(files.join()).not.toContain(secret);
  });
});

describe('an authorisation request', () => {
  it.each(FAULTS)('is refused when its request object is %s', async (_how, twist, words) => {
    for (const wallet of [await EbsiWallet.service(gateway.url), holder()])
      expect(await wallet.authorise(['Diploma'], {}, twist())).toMatchObject(refused('invalid_request_object', words));
  });

  it('is refused when its request object is replayed, or is from another client', async () => {
    const wallet = await EbsiWallet.service(gateway.url);
    const query = await wallet.authorisationQuery(ONBOARDING);
    expect((await wallet.open(query)).response_type).toBe('id_token');
    expect(await wallet.open(query)).toMatchObject(refused('invalid_request_object', 'used before'));
    expect(await wallet.open({ ...query, client_id: ELSEWHERE })).toMatchObject(
      refused('invalid_request_object', 'another client'),
    );
  });

  it('takes a request_uri under the client, and only the signed parameters', async () => {
    const wallet = await EbsiWallet.service(gateway.url);
    wallet.files['/client/request'] = (await wallet.authorisationQuery(ONBOARDING)).request;
    const query = { client_id: wallet.clientId, redirect_uri: 'javascript:1', request_uri: `${wallet.home}/request` };
    expect((await wallet.open(query)).response_type).toBe('id_token');
    expect(await wallet.open({ ...query, request_uri: `${wallet.home}-2/request` })).toMatchObject(
      refused('invalid_request_uri', 'under'),
    );
  });

  it('needs a request object from a service wallet, with keys under its own address', async () => {
    const wallet = await EbsiWallet.service(gateway.url);
    const unsigned = { ...(await wallet.authorisationQuery(ONBOARDING)), request: undefined };
    expect(await wallet.open(unsigned)).toMatchObject(redirected('invalid_request', 'signed request object'));
    for (const path of ['-2/jwks', '/../jwks', '/..%2fjwks']) {
      const answer = await wallet.authorise(ONBOARDING, { client_metadata: { jwks_uri: wallet.home + path } });
      expect(answer).toMatchObject(refused('invalid_request_object', 'lies under client_id'));
    }
    expect(wallet.requests).toEqual([]);
  });

  it.each(['10.0.0.5', '169.254.169.254', '127.0.0.1'])(
    'never connects to a client whose name resolves to %s',
    async (address) => {
      const connect = vi.fn(() => {
        throw new Error('Connected');
      });
      Object.assign(wiring(gateway.context), { resolve: async () => [address], connect });
      onTestFinished(() => void Object.assign(wiring(gateway.context), { resolve: undefined, connect: undefined }));
      const wallet = new EbsiWallet(gateway.url, signerFor(createEbsiDid()), 'https://wallet.example');
      expect(await wallet.authorise(ONBOARDING)).toMatchObject(
        refused('invalid_request_object', 'public https address'),
      );
      const byReference = await wallet.open({ client_id: wallet.clientId, request_uri: `${wallet.home}/request` });
      expect(byReference).toMatchObject(refused('invalid_request_uri', 'public https address'));
      expect(connect).not.toHaveBeenCalled();
    },
  );

  it.each([
    'javascript:alert(1)',
    'file:///etc/hosts',
    ELSEWHERE,
    'https://listed.example/app-2',
    'openid://a#b',
    'openid://a\r\nb: c',
  ])('redirects nothing to %j', async (target) => {
    expect(await holder().authorise(['Diploma'], { redirect_uri: target })).toMatchObject({
      status: 400,
      location: null,
    });
    const endpoint = await holder().authorise(['Diploma'], { client_metadata: { authorization_endpoint: target } });
    expect(endpoint.location).toMatch(/^openid:\/\/callback\?error=invalid_request/);
  });

  it.each(['https://listed.example/app/back', 'org.example.wallet:/back'])('redirects to %s', async (target) => {
    const wallet = holder();
    const { location } = await wallet.identify(await wallet.authorise(['Diploma'], { redirect_uri: target }));
    expect(location).toContain(`${target}?code=`);
  });

  it.each([
    [{ code_challenge: undefined }, 'invalid_request', 'code_challenge'],
    [{ code_challenge_method: 'plain' }, 'invalid_request', 'S256'],
    [{ response_type: 'token' }, 'unsupported_response_type', 'code'],
    [{ scope: 'profile' }, 'invalid_scope', 'openid'],
    [{ resource: ELSEWHERE }, 'invalid_target', 'resource'],
    [{ client_metadata: { response_types_supported: ['vp_token'] } }, 'invalid_request', 'id_token'],
    [
      { authorization_details: [{ type: 'openid_credential', format: 'jwt_vc', types: [...BASE, 'Passport'] }] },
      'invalid_authorization_details',
      'not on offer',
    ],
    [
      { authorization_details: [{ type: 'openid_credential', types: [...BASE, 'Diploma'], locations: [ELSEWHERE] }] },
      'invalid_authorization_details',
      'locations',
    ],
  ])('sends the error for %j back with the state', async (changes, error, words) => {
    const answer = await holder().authorise(['Diploma'], { ...changes, state: 'ours' });
    expect(answer).toMatchObject({ ...redirected(error, words), state: 'ours' });
  });
});

describe('an ID token', () => {
  it.each<[string, () => Twist, string]>([
    ...FAULTS,
    ['for another nonce', () => ({ claims: { nonce: 'other' } }), 'another nonce'],
    ['about another DID', () => ({ claims: { sub: didKeySigner().did } }), 'iss and sub'],
    ['without an end', () => ({ claims: { exp: undefined } }), 'no usable exp'],
  ])('is refused when %s', async (_how, twist, words) => {
    for (const [wallet, types] of [
      [holder(), ['Diploma']],
      [await EbsiWallet.service(gateway.url), ONBOARDING],
    ] as const)
      expect(await wallet.identify(await wallet.authorise([...types]), twist())).toMatchObject(
        redirected('invalid_request', words),
      );
  });

  it('is refused when replayed, late, or from another DID than the client', async () => {
    const wallet = holder();
    const [first, second, third] = [
      await wallet.authorise(['Diploma']),
      await wallet.authorise(['Diploma']),
      await wallet.authorise(['Diploma']),
    ];
    expect((await wallet.identify(first)).code).toBeDefined();
    expect(await wallet.identify(first)).toMatchObject(refused('invalid_request', 'state is unknown'));
    expect(await gateway.after(121, () => wallet.identify(second))).toMatchObject(
      refused('invalid_request', 'state is unknown'),
    );
    expect(await holder().identify(third)).toMatchObject(redirected('invalid_request', 'not that of client_id'));
  });

  it("counts for a registered DID only by the registry's keys, and for an unregistered one only for onboarding", async () => {
    const impostor = await EbsiWallet.service(gateway.url, signerFor(app.didOf('university')));
    for (const types of [ONBOARDING, TO_ATTEST])
      expect(await impostor.identify(await impostor.authorise(types))).toMatchObject(
        redirected('invalid_request', 'its DID authenticates'),
      );
    const newcomer = await EbsiWallet.service(gateway.url);
    expect(await newcomer.identify(await newcomer.authorise(TO_ATTEST))).toMatchObject(
      redirected('invalid_request', 'not registered'),
    );
  });
});

describe('a code', () => {
  it('is refused when replayed, late, or brought by someone else', async () => {
    const wallet = holder();
    const code = await wallet.code(['Diploma']);
    expect(await wallet.exchange(code, { code_verifier: 'guess' })).toMatchObject(
      refused('invalid_grant', 'code_verifier'),
    );
    expect(await wallet.exchange(code, { code_verifier: undefined })).toMatchObject(
      refused('invalid_grant', 'code_verifier'),
    );
    expect(await wallet.exchange(code, { client_id: 'other' })).toMatchObject(
      refused('invalid_grant', 'another client'),
    );
    expect(await wallet.exchange(code, { redirect_uri: 'openid://other' })).toMatchObject(
      refused('invalid_grant', 'redirect_uri'),
    );
    expect(await gateway.after(121, () => wallet.exchange(code))).toMatchObject(refused('invalid_grant', 'expired'));
    expect((await wallet.exchange(code)).status).toBe(200);
    expect(await wallet.exchange(code)).toMatchObject(refused('invalid_grant', 'used'));
    expect(await wallet.exchange(code, { grant_type: 'password' })).toMatchObject({ error: 'unsupported_grant_type' });
  });

  it.each<[string, () => Twist, string]>([
    ...FAULTS,
    ['from another client', () => ({ claims: { sub: ELSEWHERE } }), 'iss and sub'],
  ])('is refused when the client assertion is %s', async (_how, twist, words) => {
    const wallet = await EbsiWallet.service(gateway.url);
    expect(await wallet.exchange(await wallet.code(ONBOARDING), {}, twist())).toMatchObject(
      refused('invalid_client', words),
    );
  });

  it('is refused when the client assertion is missing or replayed', async () => {
    const wallet = await EbsiWallet.service(gateway.url);
    const once = { client_assertion: await wallet.assertion() };
    expect((await wallet.exchange(await wallet.code(ONBOARDING), once)).status).toBe(200);
    const code = await wallet.code(ONBOARDING);
    expect(await wallet.exchange(code, once)).toMatchObject(refused('invalid_client', 'used before'));
    expect(await wallet.exchange(code, { client_assertion: undefined })).toMatchObject(
      refused('invalid_client', 'missing'),
    );
  });
});

describe('a credential request', () => {
  it.each<[string, () => Twist, string]>([
    ...FAULTS,
    ['of another type', () => ({ header: { typ: 'JWT' } }), 'typ'],
    ['from another client', () => ({ claims: { iss: ELSEWHERE } }), 'client_id'],
    ['undated', () => ({ claims: { iat: undefined } }), 'no usable iat'],
    ['for a made-up nonce', () => ({ claims: { nonce: 'other' } }), 'nonce'],
    ['without a nonce', () => ({ claims: { nonce: undefined } }), 'nonce'],
  ])('is refused in both dialects when its proof is %s', async (_how, twist, words) => {
    const wallet = holder();
    const token = await wallet.token(['Diploma']);
    const answer = await wallet.request(token, ['Diploma'], twist());
    expect(answer).toMatchObject({ ...refused('invalid_or_missing_proof', words), c_nonce: expect.any(String) });
    const body = {
      credential_configuration_id: 'Diploma',
      proofs: { jwt: [await wallet.proof(token.c_nonce, twist())] },
    };
    const error = words === 'nonce' ? 'invalid_nonce' : 'invalid_proof';
    expect(await wallet.bearing('/credential', token.access_token, body)).toMatchObject(refused(error, words));
  });

  it("is refused when its nonce is replayed, late or another token's", async () => {
    const wallet = holder();
    const [token, other] = [await wallet.token(['Diploma']), await wallet.token(['Diploma'])];
    const stale = refused('invalid_or_missing_proof', 'nonce');
    expect(
      await gateway.after(301, () => wallet.request(token, ['Diploma'], { claims: { iat: now() + 301 } })),
    ).toMatchObject(stale);
    expect(await wallet.request({ ...token, c_nonce: other.c_nonce }, ['Diploma'])).toMatchObject(stale);
    expect((await wallet.request(token, ['Diploma'])).acceptance_token).toBeDefined();
    expect(await wallet.request(token, ['Diploma'])).toMatchObject(stale);
  });

  it('is refused with an unknown or expired token, for other types, or by another DID', async () => {
    const wallet = holder();
    const token = await wallet.token(['Diploma']);
    const unknown = await wallet.request({ ...token, access_token: token.c_nonce }, ['Diploma']);
    expect(unknown).toMatchObject({ status: 401, error: 'invalid_token' });
    expect(unknown.headers.get('www-authenticate')).toContain('invalid_token');
    expect(await gateway.after(601, () => wallet.request(token, ['Diploma']))).toMatchObject({ status: 401 });
    for (const types of [TO_ATTEST, ['Diploma', ...ONBOARDING], []])
      expect(await wallet.request(token, types)).toMatchObject({ error: 'unsupported_credential_type' });
    const asOther = await holder().request(token, ['Diploma'], { claims: { iss: wallet.clientId } });
    expect(asOther).toMatchObject(refused('invalid_or_missing_proof', 'another DID'));
  });

  it('is refused to a person who wants to govern, and to a registered DID that wants onboarding', async () => {
    expect(await holder().ask(TO_ATTEST)).toMatchObject(
      refused('credential_request_denied', 'did:ebsi of an organisation'),
    );
    const organisation = await app.sandbox.register();
    const wallet = await EbsiWallet.service(gateway.url, { ...organisation, jwk: organisation.p256.publicJwk });
    expect(await wallet.ask(ONBOARDING)).toMatchObject(refused('credential_request_denied', 'registered already'));
  });

  it('is refused when five of the same DID wait', async () => {
    const wallet = holder();
    for (let count = 0; count < 5; count++) await wallet.ask(['Diploma']);
    expect(await wallet.ask(['Diploma'])).toMatchObject(refused('credential_request_denied', 'wait already'));
  });
});

describe('a deferred request', () => {
  it('is pending until approved, and then collected once', async () => {
    const wallet = holder();
    const deferred = await wallet.ask(['Diploma']);
    expect(await wallet.collect(deferred)).toMatchObject({ status: 400, error: 'issuance_pending', interval: 5 });
    const [{ id }] = (await gateway.waiting()) as [any];
    await gateway.approve({ id, ...DIPLOMA });
    await expect(gateway.approve({ id, ...DIPLOMA })).rejects.toMatchObject({ code: 'REQUEST_CLOSED' });
    expect(await gateway.after(15 * 86_400, () => wallet.collect(deferred))).toMatchObject({ status: 401 });
    expect(await app.verdictOn((await wallet.collect(deferred)).credential)).toBe('valid');
    expect(await wallet.collect(deferred)).toMatchObject({ status: 401, error: 'invalid_token' });
  });

  it('in 1.0 needs both its transaction id and its own access token', async () => {
    const wallet = holder();
    const [token, other] = [await wallet.token(['Diploma']), await wallet.token(['Diploma'])];
    const body = { credential_identifier: 'Diploma', proofs: { jwt: [await wallet.proof(token.c_nonce)] } };
    const { transaction_id } = await wallet.bearing('/credential', token.access_token, body);
    const poll = (bearer: string, id?: string) =>
      wallet.bearing('/deferred_credential', bearer, { transaction_id: id });
    expect((await poll(other.access_token, transaction_id)).status).toBe(401);
    expect((await poll(transaction_id)).status).toBe(401);
    expect((await poll(token.access_token, 'other')).error).toBe('invalid_transaction_id');
    expect((await gateway.after(86_400, () => poll(token.access_token, transaction_id))).status).toBe(202);
  });

  it('is not signed if it was declined while its review was open', async () => {
    const wallet = holder();
    const deferred = await wallet.ask(['Diploma']);
    const [{ id }] = (await gateway.waiting()) as [any];
    const review = await gateway.ask('issuance.approve', { id, ...DIPLOMA });
    await gateway.ask('issuance.decline', { id, reason: 'Not\nenrolled.' });
    await expect(gateway.run(review)).rejects.toMatchObject({ code: 'REQUEST_CLOSED' });
    expect((await gateway.ask('credentials.list', { search: wallet.signer.did })).total).toBe(0);
    expect(await wallet.collect(deferred)).toMatchObject(refused('credential_request_denied', 'Not enrolled.'));
  });
});

describe('a presentation', () => {
  const submission = { id: '1', definition_id: 'credentials-presentation', descriptor_map: [{ id: 'Diploma' }] };
  const signer = didKeySigner();
  let diploma: string;

  beforeAll(async () => {
    const wallet = new EbsiWallet(gateway.url, signer);
    diploma = (await wallet.request(await wallet.redeem(await gateway.offer()), ['Diploma'])).credential;
  });

  async function present(changes: object = {}, as = signer, fields = {}) {
    const wallet = new EbsiWallet(gatekeeper.url, { ...as, sign: signer.sign });
    const { state, nonce, response_type, presentation_definition } = await wallet.authorise(['Diploma']);
    expect([response_type, JSON.parse(presentation_definition).id]).toEqual(['vp_token', submission.definition_id]);
    const draft = { credentials: [diploma], audience: wallet.server, nonce, issuedAt: new Date(), ...changes };
    const form = {
      state,
      vp_token: await createPresentation(as, draft),
      presentation_submission: JSON.stringify(submission),
    };
    return { wallet, form, answer: await wallet.post('/auth/direct_post', { ...form, ...fields }) };
  }

  it.each([
    ['expired', () => present({ issuedAt: new Date(Date.now() - 7_200_000) }), 'EXPIRED'],
    ['addressed to another server', () => present({ audience: ELSEWHERE }), 'AUDIENCE'],
    ['for another nonce', () => present({ nonce: 'other' }), 'NONCE'],
    ['signed by another key', () => present({}, { ...signer, sign: generateKey().sign }), 'SIGNATURE'],
    ["of someone else's credential", () => present({}, didKeySigner()), 'not valid'],
    ['empty', () => present({ credentials: [] }), 'The presentation'],
    ['a bare credential', () => present({}, signer, { vp_token: diploma }), 'not valid'],
    [
      'submitted for another definition',
      () => present({}, signer, { presentation_submission: '{}' }),
      'presentation_submission',
    ],
  ])('is refused when %s', async (_how, attempt, words) => {
    expect((await attempt()).answer).toMatchObject(redirected('invalid_request', words));
  });

  it('is refused when only a trusted list of the workspace vouches for its credential', async () => {
    const [publisher, office] = [await certify('CN=Publisher'), await certify('CN=Office')];
    const list = await lote(publisher, [office], {
      type: 'EUPubEAAProvidersList',
      service: 'PubEAA/Issuance',
      status: 'notified',
    });
    const offer = (content: string) => fileExchange(gatekeeper.context).offer('file', content);
    await gatekeeper.ask('trust-lists.add', { source: await offer(list), signers: [await offer(publisher.pem)] });
    const iss = 'https://office.example';
    const vc = {
      '@context': [CONTEXT_V1],
      type: ['VerifiableCredential', 'Diploma'],
      issuer: iss,
      credentialSubject: { id: signer.did },
    };
    const listed = await signJws(signerFor(iss, office.key), { iss, sub: signer.did, vc }, { x5c: [office.base64] });
    expect(await gatekeeper.ask('verify.check', { text: listed })).toMatchObject([{ verdict: 'valid' }]);
    expect((await present({ credentials: [listed] })).answer).toMatchObject(redirected('invalid_request', 'not valid'));
  });

  it('counts once, shows in the inbox, and cannot be skipped in 1.0', async () => {
    const { wallet, form, answer } = await present();
    await wallet.request(await wallet.exchange(answer.code), ['Diploma']);
    const { checks } = await gatekeeper.ask('issuance.request', { id: (await gatekeeper.waiting())[0]!.id });
    expect(checks).toContainEqual({
      status: 'pass',
      message: 'It presented a Diploma from university, which is valid.',
    });

    const { state } = await wallet.authorise(['Diploma']);
    expect(await wallet.post('/auth/direct_post', { ...form, state })).toMatchObject(
      redirected('invalid_request', 'NONCE'),
    );
    const plain = await wallet.authorise([], { authorization_details: undefined, scope: 'Diploma' });
    expect(plain).toMatchObject(redirected('access_denied', 'needs a presentation'));
  });

  it('meets a full inbox, which the holder of an offer does not', async () => {
    await (await EbsiWallet.service(gatekeeper.url)).ask(ONBOARDING);
    expect(await (await EbsiWallet.service(gatekeeper.url)).ask(ONBOARDING)).toMatchObject({ status: 503 });
    const wallet = new EbsiWallet(gatekeeper.url);
    expect((await wallet.request(await wallet.redeem(await gatekeeper.offer()), ['Diploma'])).credential).toBeDefined();
  });
});

describe('any other input', () => {
  it('is refused past the body limit, and at the management routes without the token', async () => {
    expect((await holder().bearing('/credential', 'x', { padding: 'x'.repeat(1_100_000) })).status).toBe(413);
    expect((await holder().bearing('/admin/issuer/requests', 'guess', {})).status).toBe(401);
  });

  it('is refused past the rate limit, and without an offer where requests are not taken', async () => {
    const env = {
      VCVERIFIER_SERVER_RATE_LIMIT: '2',
      TRUSTDESK_DATABASE_URL: `sqlite:${app.workspace.path('third.db')}`,
    };
    const wallet = new EbsiWallet(
      (await serveIn(app.workspace, 'university', { env, issuer: { takeRequests: false } })).url,
    );
    expect(await wallet.authorise(['Diploma'])).toMatchObject(redirected('access_denied', 'only its own offers'));
    const answers = await Promise.all([1, 2, 3].map(() => wallet.redeem({ code: 'guess', pin: '0' })));
    expect(answers.map(({ status }) => status).sort()).toEqual([400, 400, 429]);
  });

  it('gets an OAuth error, and never a server error', async () => {
    const wallet = holder();
    const { access_token: token } = await wallet.token(['Diploma']);
    const text = fc.oneof(fc.string({ unit: 'binary' }), fc.json());
    const fields = (...names: string[]) => fc.dictionary(fc.constantFrom(...names), text);
    const query = fields(
      'client_id',
      'redirect_uri',
      'state',
      'request',
      'authorization_details',
      'client_metadata',
      'issuer_state',
    );
    const form = fields('code', 'state', 'id_token', 'pre-authorized_code', 'user_pin');
    const header = fc.dictionary(
      fc.constantFrom('kid', 'jwk', 'crit', 'alg'),
      fc.oneof(
        fc.jsonValue(),
        text.map((id) => `did:key:${id}`),
      ),
    );
    await fc.assert(
      fc.asyncProperty(query, form, header, async (parameters, posted, twist) => {
        const answers = await Promise.all([
          wallet.open({ ...(await wallet.authorisationQuery(['Diploma'])), ...parameters }),
          wallet.post('/auth/token', { grant_type: 'authorization_code', ...posted }),
          wallet.post('/auth/direct_post', posted),
          wallet.request({ access_token: token, c_nonce: 'none' }, ['Diploma'], { header: twist }),
        ]);
        for (const { status } of answers) expect([302, 400]).toContain(status);
      }),
    );
  });
});
