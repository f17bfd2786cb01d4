import { randomUUID } from 'node:crypto';
import { createRemoteJWKSet, jwtVerify } from 'jose';
import { describe, expect, it } from 'vitest';
import { FINDINGS } from '@shared/findings';
import { CALLBACK } from './support/gateway';
import { readLoginPage, scanCode } from './support/login-page';
import { app, codeFor, credential, gateway, holder, openPage, redeem, stranger } from './support/logins';
import { headerOf, payloadOf, presentationOf } from './support/tokens';
import { readRequest } from './support/wallet';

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
    expect(await outcome()).toMatchObject({
      type: 'refused',
      message: expect.stringContaining(FINDINGS.HOLDER_MISMATCH.meaning),
    });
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
