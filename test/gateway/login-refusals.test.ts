import { randomUUID } from 'node:crypto';
import * as oidc from 'openid-client';
import { describe, expect, it } from 'vitest';
import { signJws } from '@trust/jws/sign';
import { CALLBACK, startMock } from './support/gateway';
import { openSocket, readLoginPage } from './support/login-page';
import {
  app,
  application,
  codeFor,
  credential,
  gateway,
  holder,
  hosted,
  issuer,
  openPage,
  redeem,
  stranger,
  workspace,
} from './support/logins';
import { now, presentationOf, sdJwtOf, withKeyBinding } from './support/tokens';
import { readRequest } from './support/wallet';

const ASSERTION_TYPE = 'urn:ietf:params:oauth:client-assertion-type:jwt-bearer';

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
    gateway.setClock(301);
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
    expect((await use(await codeFor({ client_id: 'definition' }), assertion)).json).toMatchObject({
      summary: 'invalid_client_assertion',
      details: expect.stringContaining('used before'),
    });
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
      hosted.requestObject = await forged;
      expect((await start()).json.summary).toBe('invalid_request_object');
    }

    hosted.requestObject = await signJws(application, claims);
    const unlisted = await startMock(workspace, () => [200, hosted.requestObject]);
    expect([(await start(unlisted.url)).json.summary, unlisted.received]).toEqual(['unresolvable_request_object', []]);

    const { location } = await start();
    hosted.requestObject = '';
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
