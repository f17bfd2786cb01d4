import 'reflect-metadata';
import { KeyObject, randomUUID, webcrypto } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import * as x509 from '@peculiar/x509';
import { createRemoteJWKSet, jwtVerify } from 'jose';
import * as oidc from 'openid-client';
import { beforeAll, describe, expect, it } from 'vitest';
import { signJws } from '@trust/jws/sign';
import { freePort } from '../support/databases';
import { Workspace } from '../support/workspace';
import {
  CALLBACK,
  clientOf,
  CUSTOMER,
  serviceOf,
  startGateway,
  startMock,
  writeConfig,
  type TestGateway,
} from './support/gateway';
import { openSocket, readLoginPage, scanCode } from './support/login-page';
import {
  credentialOf,
  headerOf,
  newParty,
  now,
  payloadOf,
  presentationOf,
  sdJwtOf,
  withKeyBinding,
} from './support/tokens';
import { readRequest } from './support/wallet';

const workspace = new Workspace();
const [issuer, holder, application, stranger] = [newParty(), newParty(), newParty(), newParty()];
const ASSERTION_TYPE = 'urn:ietf:params:oauth:client-assertion-type:jwt-bearer';
const DCQL = { credentials: [{ id: 'customer', format: 'jwt_vc_json', meta: { type_values: [[CUSTOMER]] } }] };
const DEFINITION = {
  id: 'pd',
  input_descriptors: [
    { id: 'customer', constraints: { fields: [{ path: ['$.vc.type'], filter: { contains: { const: CUSTOMER } } }] } },
  ],
};

let gateway: TestGateway;
let credential: string;
let app: Awaited<ReturnType<typeof startMock>>;
let requestObject = '';

beforeAll(async () => {
  credential = await credentialOf(issuer, { id: holder.did, level: 'GOLD' });
  app = await startMock(workspace, ({ url }) => (url.startsWith('/broken') ? [500] : [200, requestObject]));
  gateway = await startGateway(workspace, {
    verifier: { allowedHosts: [app.url], refreshToken: { enabled: true } },
    services: [
      serviceOf('shop', {}, {}, { redirectUris: [CALLBACK, `${app.url}/told?from=shop`, `${app.url}/broken`] }),
      serviceOf('dcql', {}, { dcql: DCQL }, { ownIssuer: true, requirePkce: true }),
      serviceOf(
        'definition',
        {},
        { presentationDefinition: DEFINITION },
        { ownIssuer: true, clientDids: [application.did] },
      ),
      serviceOf('phone', {}, {}, { authorizationType: 'DEEPLINK', sameDeviceAnswer: 'json' }),
      serviceOf(application.did, {}, {}, { redirectUris: [] }),
    ],
  });
});

async function openPage(query: Record<string, string | undefined> = {}) {
  const state = randomUUID();
  const page = await gateway.get('/api/v2/loginQR', { state, client_id: 'shop', redirect_uri: CALLBACK, ...query });
  expect(page.status, page.text).toBe(200);
  const read = readLoginPage(page.text);
  const outcome = async () => (await gateway.get(`/api/v2/loginStatus${read.query}`)).json;
  return {
    ...read,
    state,
    outcome,
    cookie: page.headers.get('set-cookie')!.split(';')[0]!,
    wallet: await readRequest(read.walletUrl),
  };
}

async function codeFor(query = {}) {
  const page = await openPage(query);
  expect((await page.wallet.present(holder, credential)).json).toEqual({});
  return new URL((await page.outcome()).redirectUrl).searchParams.get('code')!;
}

const redeem = (code: string, fields = {}, path = '/token') =>
  gateway.post(path, { grant_type: 'authorization_code', code, redirect_uri: CALLBACK, ...fields });

describe('openid-client as the application and @openid4vc/openid4vp as the wallet', () => {
  const cases = ['urlEncoded', 'byValue', 'byReference'].flatMap((mode) =>
    ['dcql', 'definition'].map((service) => [mode, service] as const),
  );

  it.each(cases)('complete a login in the mode %s with the service %s', async (request_mode, service) => {
    const key = await webcrypto.subtle.importKey(
      'jwk',
      application.privateKey.export({ format: 'jwk' }),
      { name: 'ECDSA', namedCurve: 'P-256' },
      false,
      ['sign'],
    );
    const authentication = service === 'definition' ? oidc.PrivateKeyJwt({ key, kid: application.kid }) : oidc.None();
    const config = await oidc.discovery(
      new URL(`${gateway.url}/services/${service}`),
      service,
      undefined,
      authentication,
      {
        execute: [oidc.allowInsecureRequests, oidc.enableNonRepudiationChecks],
      },
    );
    const [pkceCodeVerifier, expectedState] = [oidc.randomPKCECodeVerifier(), oidc.randomState()];
    const expectedNonce = service === 'dcql' ? oidc.randomNonce() : undefined;
    const start = oidc.buildAuthorizationUrl(config, {
      redirect_uri: CALLBACK,
      scope: 'openid default',
      state: expectedState,
      code_challenge: await oidc.calculatePKCECodeChallenge(pkceCodeVerifier),
      code_challenge_method: 'S256',
      request_mode,
      ...(expectedNonce && { nonce: expectedNonce }),
    });

    const { walletUrl, query } = readLoginPage(await (await fetch(start)).text());
    const socket = openSocket(gateway.url, query);
    expect(await socket.next()).toEqual({ type: 'session' });
    const wallet = await readRequest(walletUrl);
    expect(wallet.resolved.jar?.sendBy).toBe({ byValue: 'value', byReference: 'reference' }[request_mode]);
    expect(await wallet.present(holder, credential)).toMatchObject({ status: 200, json: {} });

    const { redirectUrl } = await socket.next();
    const tokens = await oidc.authorizationCodeGrant(config, new URL(redirectUrl), {
      pkceCodeVerifier,
      expectedState,
      expectedNonce,
    });
    expect(tokens.claims()).toMatchObject({
      sub: holder.did,
      aud: [service],
      verifiableCredential: { credentialSubject: { level: 'GOLD' } },
    });
    expect((await oidc.refreshTokenGrant(config, tokens.refresh_token!)).claims()!.sub).toBe(holder.did);
  });

  it('complete a login with a verifier that is known by its certificate, and refuse a name that it lacks', async () => {
    const keys = await webcrypto.subtle.generateKey({ name: 'ECDSA', namedCurve: 'P-256' }, true, ['sign', 'verify']);
    const extensions = [new x509.SubjectAlternativeNameExtension([{ type: 'dns', value: 'localhost' }])];
    const signingAlgorithm = { name: 'ECDSA', hash: 'SHA-256' };
    const certificate = await x509.X509CertificateGenerator.createSelfSigned(
      { name: 'CN=other.example', keys: keys as any, extensions, signingAlgorithm },
      webcrypto as any,
    );
    writeFileSync(workspace.path('client.crt'), certificate.toString('pem'));
    writeFileSync(
      workspace.path('client.key'),
      KeyObject.from(keys.privateKey).export({ type: 'sec1', format: 'pem' }),
    );
    const port = await freePort();
    const config = (name: string) => ({
      server: { host: `http://localhost:${port}`, port },
      services: [serviceOf('shop', {}, { dcql: DCQL })],
      verifier: {
        clientIdentification: {
          id: `x509_san_dns:${name}`,
          keyPath: 'client.key',
          certificatePath: 'client.crt',
          requestKeyAlgorithm: 'ES256',
        },
      },
    });
    await expect(startGateway(workspace, config('other.example'))).rejects.toThrow(
      'does not list other.example as a DNS name',
    );

    const served = await workspace.serve(['serve', '--config', writeConfig(workspace, config('localhost'))]);
    const wallet = await readRequest((await clientOf(served.url).get('/api/v1/samedevice', { state: 's' })).location);
    expect(wallet.resolved.client).toMatchObject({ prefix: 'x509_san_dns', identifier: 'localhost' });
    expect((await wallet.present(holder, credential)).status).toBe(302);
    await served.stop();
  });
});

describe("FIWARE's flows", () => {
  it('publishes its configuration and a key that verifies its tokens', async () => {
    const { json: discovery } = await gateway.get('/services/shop/.well-known/openid-configuration');
    expect(discovery).toMatchObject({
      issuer: gateway.url,
      authorization_endpoint: `${gateway.url}/api/v1/authorization`,
      token_endpoint: `${gateway.url}/services/shop/token`,
      scopes_supported: ['default'],
      response_mode_supported: ['direct_post'],
      id_token_signing_alg_values_supported: ['ES256'],
    });
    expect((await gateway.get('/services/unknown/.well-known/openid-configuration')).status).toBe(200);

    const { json, headers } = await redeem(await codeFor({ nonce: 'from-the-app' }));
    expect(headers.get('cache-control')).toBe('no-store');
    expect(json).toMatchObject({
      token_type: 'Bearer',
      expires_in: 1800,
      id_token: json.access_token,
      refresh_token_expires_in: 2880 * 60,
    });
    const { payload } = await jwtVerify(json.access_token, createRemoteJWKSet(new URL(discovery.jwks_uri)), {
      issuer: gateway.url,
      audience: 'shop',
    });
    expect(payload).toMatchObject({ nonce: 'from-the-app', exp: payload.iat! + 1800 });
  });

  it('serves the request under its state, with a whole DID URL as kid', async () => {
    const state = 'a/b c&d?é';
    const { walletUrl } = await openPage({ state });
    const { text, headers } = await gateway.get(new URL(walletUrl).searchParams.get('request_uri')!);
    expect(headers.get('content-type')).toContain('application/oauth-authz-req+jwt');
    expect(headerOf(text)).toMatchObject({
      typ: 'oauth-authz-req+jwt',
      kid: expect.stringContaining(`${payloadOf(text).client_id}#`),
    });
    expect(payloadOf(text)).toMatchObject({ state, response_uri: `${gateway.url}/api/v1/authentication_response` });
    expect(await gateway.get('/api/v1/request/unknown')).toMatchObject({
      status: 404,
      json: { summary: 'no_session' },
    });
  });

  it.each(['/api/v1/startsiop', '/api/v1/loginQR'])('calls the application back after %s', async (path) => {
    const [state, client_callback] = [randomUUID(), `${app.url}/told?from=shop`];
    const { text } = await gateway.get(path, { state, client_id: 'shop', client_callback });
    const wallet = await readRequest(text.startsWith('openid4vp://') ? text : readLoginPage(text).walletUrl);
    expect((await wallet.present(holder, credential)).json).toEqual({});
    const told = new URL(app.received.at(-1)!.url, app.url).searchParams;
    expect([told.get('from'), told.get('state')]).toEqual(['shop', state]);
    expect((await redeem(told.get('code')!, { redirect_uri: client_callback })).status).toBe(200);
  });

  it('tells the wallet, and shows no success, when the application cannot be called back', async () => {
    const start = { state: randomUUID(), client_id: 'shop', client_callback: `${app.url}/broken` };
    const { walletUrl, query } = readLoginPage((await gateway.get('/api/v1/loginQR', start)).text);
    expect(await (await readRequest(walletUrl)).present(holder, credential)).toMatchObject({
      status: 502,
      json: { summary: 'callback_failed' },
    });
    expect((await gateway.get(`/api/v2/loginStatus${query}`)).json).toEqual({ type: 'expired' });
  });

  it.each(['urlEncoded', 'byValue', 'byReference'])(
    'draws a QR code that a scanner reads, in the mode %s',
    async (request_mode) => {
      const { text } = await gateway.get('/api/v2/loginQR', {
        state: randomUUID(),
        client_id: 'definition',
        redirect_uri: CALLBACK,
        request_mode,
      });
      expect(scanCode(text)).toBe(readLoginPage(text).walletUrl);
    },
  );

  it('says so when a request is too long for a QR code', async () => {
    const query = { state: '€'.repeat(1000), client_id: 'shop', redirect_uri: CALLBACK, request_mode: 'byValue' };
    expect((await gateway.get('/api/v2/loginQR', query)).json.summary).toBe('qr_generation_error');
  });

  it('redirects a wallet on the same device, and takes its answer by GET', async () => {
    const state = randomUUID();
    const { location } = await gateway.get('/api/v1/samedevice', {
      state,
      client_id: 'shop',
      redirect_path: '/wallet',
    });
    expect(location.startsWith(`${gateway.url}/wallet?client_id=`)).toBe(true);
    const { challenge } = await readRequest(location);
    const answer = await gateway.get('/api/v1/authentication_response', {
      state,
      vp_token: await presentationOf(holder, credential, challenge),
    });
    const { code, ...rest } = Object.fromEntries(new URL(answer.location).searchParams);
    expect([answer.status, rest]).toEqual([302, { state, nonce: challenge.nonce }]);
    expect(payloadOf((await redeem(code!, { redirect_uri: `${gateway.url}/wallet` })).json.id_token).nonce).toBe(
      challenge.nonce,
    );
  });

  it('sends a deep link, and names the redirect as OpenID4VP does', async () => {
    const start = {
      client_id: 'phone',
      scope: 'default',
      state: randomUUID(),
      response_type: 'code',
      redirect_uri: CALLBACK,
    };
    const wallet = await readRequest((await gateway.get('/api/v1/authorization', start)).location);
    const { status, json } = await wallet.present(holder, credential);
    expect([status, json.redirect_uri.split('?')[0]]).toEqual([200, CALLBACK]);
  });

  it('shows a reloaded page its own login, and gives nobody else its state', async () => {
    const { state, cookie, walletUrl } = await openPage();
    const query = { state, client_id: 'shop', redirect_uri: CALLBACK };
    expect(readLoginPage((await gateway.get('/api/v2/loginQR', query, { cookie })).text).walletUrl).toBe(walletUrl);
    expect(await gateway.get('/api/v2/loginQR', query)).toMatchObject({
      status: 409,
      json: { summary: 'state_in_use' },
    });
  });

  it('tells the page of a refusal or a "no", and lets the person try again', async () => {
    const { state, wallet, outcome } = await openPage();
    expect((await gateway.post('/api/v1/authentication_response', { state, error: 'access_denied' })).json).toEqual({});
    expect(await outcome()).toMatchObject({ type: 'refused', message: 'The wallet shared nothing.' });
    await wallet.present(stranger, credential);
    expect((await outcome()).message).toContain('someone other than who presented it');
    await wallet.present(holder, credential);
    expect((await outcome()).type).toBe('authenticated');
  });

  it('keeps what a caller wrote as text on its pages', async () => {
    const state = '"><script>alert(1)</script>';
    const page = await gateway.get('/api/v2/loginQR', {
      state,
      client_id: 'shop',
      redirect_uri: CALLBACK,
      request_mode: 'urlEncoded',
    });
    expect(page.text).not.toContain('<script>alert');
    const refused = await gateway.get(
      '/api/v2/loginQR',
      { state, client_id: 'shop', redirect_uri: state },
      { accept: 'text/html' },
    );
    expect([
      refused.status,
      refused.text.includes('redirect_uri_not_registered'),
      refused.text.includes('<script'),
    ]).toEqual([400, true, false]);
  });

  const good = { state: 's', client_id: 'shop', scope: 'default', response_type: 'code', redirect_uri: CALLBACK };
  it.each([
    ['/api/v1/authorization', { state: undefined }, 'no_state_provided'],
    ['/api/v1/authorization', { client_id: undefined }, 'no_client_id_provided'],
    ['/api/v1/authorization', { scope: undefined }, 'no_scope_provided'],
    ['/api/v1/authorization', { response_type: 'token' }, 'invalid_response_type'],
    ['/api/v1/authorization', { client_id: 'nobody' }, 'unknown_client'],
    ['/api/v1/authorization', { scope: 'constructor' }, 'requested_scope_does_not_exist'],
    ['/api/v2/loginQR', { redirect_uri: undefined }, 'no_redirect_uri_provided'],
    ['/api/v2/loginQR', { request_mode: 'byPigeon' }, 'unsupported_request_mode'],
    ['/api/v1/loginQR', {}, 'NoCallbackProvided'],
    ['/api/v1/startsiop', {}, 'NoCallbackProvided'],
    ['/api/v1/samedevice', { redirect_path: '@other.example' }, 'invalid_redirect_path'],
    ['/api/v1/authentication_response', {}, 'no_token_provided'],
    ['/api/v1/authentication_response', { vp_token: 'x' }, 'no_such_session'],
  ])('refuses %s with %o as %s', async (path, changes, summary) => {
    const { status, json } = await gateway.get(path, { ...good, ...changes });
    expect([status, json]).toEqual([
      400,
      { summary, details: expect.any(String), error: expect.any(String), error_description: json.details },
    ]);
  });
});

describe("what FIWARE's verifier lets through", () => {
  it.each([
    ['another nonce', { nonce: 'other' }, 'invalid_nonce'],
    ['no nonce', { nonce: undefined }, 'invalid_nonce'],
    ['another audience', { aud: 'https://other.example' }, 'invalid_audience'],
    ['no audience', { aud: undefined }, 'invalid_audience'],
  ])('refuses an answer with %s, in a presentation or a key binding', async (_case, claims, summary) => {
    const { wallet } = await openPage();
    expect(await wallet.present(holder, credential, { claims })).toMatchObject({ status: 400, json: { summary } });
    const sdJwt = await sdJwtOf(issuer, holder, { level: 'GOLD' });
    expect(
      (await wallet.send(await withKeyBinding(sdJwt, holder, { ...wallet.challenge, ...claims }))).json.summary,
    ).toBe(summary);
    expect((await wallet.send(await withKeyBinding(sdJwt, holder, wallet.challenge))).status).toBe(200);
  });

  it('takes one of many simultaneous answers, and none of them again', async () => {
    const { wallet } = await openPage();
    const token = await presentationOf(holder, credential, wallet.challenge);
    const answers = await Promise.all(Array.from({ length: 10 }, () => wallet.send(token)));
    expect(answers.filter(({ status }) => status === 200)).toHaveLength(1);
    expect((await wallet.send(token)).json.summary).toBe('no_such_session');

    const chosen = await openPage({ nonce: wallet.challenge.nonce });
    expect((await chosen.wallet.send(token)).json.summary).toBe('invalid_nonce');
    expect((await gateway.grant('shop', token)).json.summary).toBe('presentation_replayed');
  });

  it('gives the code to no socket that knows only the state', async () => {
    const { state, wallet, cookie } = await openPage();
    const thieves = [
      openSocket(gateway.url, `?state=${state}`),
      openSocket(gateway.url, `?state=${state}&key=guess`),
      openSocket(gateway.url, `?state=${state}`, { cookie, origin: 'https://other.example' }),
    ];
    const own = openSocket(gateway.url, `?state=${state}`, { cookie });
    await own.next();
    await wallet.present(holder, credential);
    expect((await own.next()).type).toBe('authenticated');
    for (const thief of thieves) expect([await thief.closed, thief.heard]).toEqual([1008, []]);
    expect((await gateway.get('/api/v2/loginStatus', { state })).json).toEqual({ type: 'expired' });
  });

  it('refuses a redirect or a callback that is not registered, and calls nobody', async () => {
    const before = app.received.length;
    for (const address of [`${CALLBACK}/more`, `${CALLBACK}?x=1`, `${app.url}/told`]) {
      for (const path of ['/api/v1/authorization', '/api/v2/loginQR', '/api/v1/loginQR', '/api/v1/startsiop']) {
        const query = {
          state: 's',
          client_id: 'shop',
          scope: 'default',
          response_type: 'code',
          redirect_uri: address,
          client_callback: address,
        };
        expect((await gateway.get(path, query)).json.summary).toBe('redirect_uri_not_registered');
      }
    }
    expect(app.received).toHaveLength(before);
  });

  it('gives a code once, to its own service and redirect', async () => {
    const code = await codeFor();
    const answers = await Promise.all(Array.from({ length: 20 }, () => redeem(code)));
    expect(answers.map(({ status }) => status).sort()).toEqual([200, ...Array(19).fill(403)]);
    expect((await redeem(await codeFor(), { client_id: 'phone' })).json.summary).toBe('client_does_not_match');
    expect((await redeem(await codeFor(), {}, '/services/phone/token')).json.summary).toBe('client_does_not_match');
    expect((await redeem(await codeFor(), { redirect_uri: `${app.url}/broken` })).json.summary).toBe(
      'redirect_uri_does_not_match',
    );
    expect((await redeem('x', { redirect_uri: undefined })).json.summary).toBe('invalid_token_request');
  });

  it('holds a code to its PKCE challenge', async () => {
    const code_verifier = oidc.randomPKCECodeVerifier();
    const pkce = {
      code_challenge: await oidc.calculatePKCECodeChallenge(code_verifier),
      code_challenge_method: 'S256',
    };
    expect((await redeem(await codeFor(pkce))).json.summary).toBe('invalid_code_verifier');
    expect((await redeem(await codeFor(pkce), { code_verifier: 'x'.repeat(43) })).json.summary).toBe(
      'invalid_code_verifier',
    );
    expect((await redeem(await codeFor(), { code_verifier })).json.summary).toBe('invalid_code_verifier');
    for (const changes of [{ client_id: 'dcql' }, { client_id: 'shop', ...pkce, code_challenge_method: 'plain' }]) {
      const { json } = await gateway.get('/api/v2/loginQR', { state: 's', redirect_uri: CALLBACK, ...changes });
      expect(json.summary).toBe('invalid_code_challenge');
    }
  });

  it('lets logins and codes expire', async () => {
    const [code, { wallet, query }] = [await codeFor(), await openPage()];
    const socket = openSocket(gateway.url, query);
    await socket.next();
    gateway.setClock(31);
    try {
      expect((await redeem(code)).json.summary).toBe('no_such_code');
      expect((await wallet.present(holder, credential)).json.summary).toBe('no_such_session');
      expect(await socket.next()).toEqual({ type: 'expired' });
    } finally {
      gateway.setClock(0);
    }
  });

  it("takes only a fresh assertion, signed by the client's own key", async () => {
    const claims = (changes = {}) => ({
      iss: 'definition',
      sub: 'definition',
      aud: gateway.url,
      exp: now() + 60,
      jti: randomUUID(),
      ...changes,
    });
    const use = (code: string, client_assertion: string) =>
      redeem(code, {
        redirect_uri: undefined,
        client_id: 'definition',
        client_assertion,
        client_assertion_type: ASSERTION_TYPE,
      });
    const code = await codeFor({ client_id: 'definition' });
    const faulty = [
      signJws(stranger, claims()),
      signJws({ ...stranger, kid: application.kid }, claims()),
      signJws(application, claims({ aud: 'https://other.example' })),
      signJws(application, claims({ exp: now() - 120 })),
      signJws(application, claims({ exp: undefined })),
      signJws(application, claims({ sub: 'shop' })),
    ];
    for (const assertion of faulty)
      expect((await use(code, await assertion)).json.summary).toBe('invalid_client_assertion');
    const assertion = await signJws(application, claims());
    expect((await use(code, assertion)).status).toBe(200);
    expect((await use(await codeFor({ client_id: 'definition' }), assertion)).json.details).toContain('used before');
    expect((await use(await codeFor(), await signJws(application, claims()))).json.summary).toBe(
      'client_does_not_match',
    );
    expect((await redeem(await codeFor({ client_id: 'definition' }))).json.summary).toBe('invalid_client_assertion');
    expect((await redeem('x', { client_assertion: assertion })).json.summary).toBe('unsupported_assertion_type');
  });

  it('follows a request object only to an allowed host, and only if the client signed it', async () => {
    const claims = {
      client_id: application.did,
      aud: gateway.url,
      scope: 'default',
      response_type: 'code',
      state: randomUUID(),
      redirect_uri: 'https://signed.example/back',
    };
    const start = (base = app.url) =>
      gateway.get('/api/v1/authorization', { request_uri: `${base}/request`, state: 'overridden' });
    for (const forged of [
      signJws(stranger, claims),
      signJws({ ...stranger, kid: application.kid }, claims),
      signJws(application, { ...claims, aud: 'other' }),
    ]) {
      requestObject = await forged;
      expect((await start()).json.summary).toBe('invalid_request_object');
    }

    requestObject = await signJws(application, claims);
    const unlisted = await startMock(workspace, () => [200, requestObject]);
    expect([(await start(unlisted.url)).json.summary, unlisted.received]).toEqual(['unresolvable_request_object', []]);

    const { location } = await start();
    requestObject = '';
    const page = readLoginPage((await gateway.get(location)).text);
    await (await readRequest(page.walletUrl)).present(holder, credential);
    expect((await gateway.get(`/api/v2/loginStatus${page.query}`)).json.redirectUrl).toContain(
      `${claims.redirect_uri}?state=${claims.state}&code=`,
    );
  });

  it('logs no token, code or holder', async () => {
    const state = randomUUID();
    const { challenge } = await readRequest(
      (await gateway.get('/api/v1/samedevice', { state, client_id: 'shop' })).location,
    );
    const answer = await gateway.get('/api/v1/authentication_response', {
      state,
      vp_token: await presentationOf(holder, credential, challenge),
    });
    await expect.poll(gateway.log).toContain('"route":"/api/v1/authentication_response","status":302');
    for (const secret of ['eyJ', state, holder.did, new URL(answer.location).searchParams.get('code')!])
      expect(gateway.log()).not.toContain(secret);
  });
});
