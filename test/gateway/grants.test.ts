import { createLocalJWKSet, jwtVerify } from 'jose';
import { beforeAll, describe, expect, it } from 'vitest';
import { encodeJsonPart } from '@trust/jws/sign';
import { call } from '@wiring/dispatch';
import { Workspace } from '../support/workspace';
import { CUSTOMER, serviceOf, startGateway, type TestGateway } from './support/gateway';
import { credentialOf, newParty, now, payloadOf, presentationOf, sdJwtOf, withKeyBinding } from './support/tokens';

const workspace = new Workspace();
const [issuer, holder, stranger] = [newParty(), newParty(), newParty()];
const EXCHANGE = 'urn:ietf:params:oauth:grant-type:token-exchange';
const ACCESS_TOKEN = 'urn:ietf:params:oauth:token-type:access_token';
const anyones = (type: string, jwtInclusion: object = { fullInclusion: true }) => ({
  type,
  trustedIssuersLists: ['*'],
  jwtInclusion,
});
const picks = (...claimsToInclude: object[]) => ({ jwtInclusion: { claimsToInclude } });

let gateway: TestGateway;
let credential: string;

beforeAll(async () => {
  credential = await credentialOf(issuer, { id: holder.did, level: 'GOLD', roles: [{ names: ['READER'] }] });
  const oidcScopes = {
    default: { credentials: [anyones(CUSTOMER)] },
    staff: { credentials: [anyones('StaffCredential')] },
    silent: { credentials: [anyones(CUSTOMER, { enabled: false })] },
    bare: { credentials: [anyones(CUSTOMER, {})] },
    nobody: { credentials: [{ type: CUSTOMER }] },
  };
  const chosen = picks(
    { originalKey: 'credentialSubject.level' },
    { originalKey: 'issuer', newKey: 'from.did' },
    { originalKey: '$.credentialSubject.roles[*].names[*]', newKey: 'roles' },
    { originalKey: '$.credentialSubject.level', newKey: '__proto__.level' },
    { originalKey: 'credentialSubject.absent' },
  );
  gateway = await startGateway(workspace, {
    verifier: { refreshToken: { enabled: true } },
    services: [
      serviceOf('shop', {}, {}, { oidcScopes, keepPresentationsFor: 60 }),
      serviceOf('picky', chosen),
      serviceOf('flat', {}, { flatClaims: true }),
      serviceOf('by-claim', { holderVerification: { enabled: true, claim: 'mandate.mandatee' } }),
      serviceOf('bearer', { holderVerification: { enabled: false } }),
    ],
  });
});

const present = (credentials: unknown = credential, claims = {}, by = holder) =>
  presentationOf(by, credentials, { aud: gateway.url, ...claims });
const claimsAt = async (service: string, token: string | Promise<string>, scope?: string) => {
  const { json } = await gateway.grant(service, await token, scope);
  expect(json).toHaveProperty('access_token');
  return payloadOf(json.access_token);
};
const refusalAt = async (service: string, token: string | Promise<string>, scope?: string) =>
  (await gateway.grant(service, await token, scope)).json.summary;

describe('the token endpoint', () => {
  it('takes the service from the path, a header, the form or the resource', async () => {
    const exchange = { grant_type: EXCHANGE, subject_token_type: 'urn:eu:oidf:vp_token', resource: 'shop' };
    const answers = await Promise.all([
      gateway.grant('shop', await present()),
      gateway.post('/token', { grant_type: 'vp_token', vp_token: await present() }, { client_id: 'shop' }),
      gateway.post('/token', { grant_type: 'vp_token', vp_token: await present(), client_id: 'shop' }),
      gateway.post('/token', { ...exchange, subject_token: await present(), requested_token_type: ACCESS_TOKEN }),
    ]);
    for (const { json } of answers) {
      expect(json).toMatchObject({
        token_type: 'Bearer',
        scope: 'default',
        issued_token_type: ACCESS_TOKEN,
        id_token: json.access_token,
      });
      expect(payloadOf(json.access_token)).toMatchObject({
        iss: gateway.url,
        aud: ['shop'],
        sub: holder.did,
        nonce: expect.any(String),
      });
    }
  });

  it.each([
    [{}, 400, 'no_grant_type_provided'],
    [{ grant_type: 'password' }, 400, 'unsupported_grant_type'],
    [{ grant_type: 'authorization_code' }, 400, 'no_code_provided'],
    [{ grant_type: 'authorization_code', code: 'x', redirect_uri: 'y' }, 403, 'no_such_code'],
    [{ grant_type: 'vp_token' }, 400, 'no_token_provided'],
    [{ grant_type: 'vp_token', vp_token: 'x' }, 400, 'no_client_id_provided'],
    [{ grant_type: 'vp_token', vp_token: 'x', client_id: 'shop' }, 400, 'invalid_token'],
    [{ grant_type: 'vp_token', vp_token: '{}', client_id: 'shop' }, 400, 'invalid_token'],
    [
      { grant_type: 'vp_token', vp_token: 'x', client_id: 'shop', scope: 'none' },
      400,
      'requested_scope_does_not_exist',
    ],
    [{ grant_type: EXCHANGE, subject_token: 'x' }, 400, 'invalid_subject_token_type'],
    [
      { grant_type: EXCHANGE, subject_token: 'x', subject_token_type: 'urn:eu:oidf:vp_token' },
      400,
      'no_resource_provided',
    ],
    [
      {
        grant_type: EXCHANGE,
        subject_token: 'x',
        subject_token_type: 'urn:eu:oidf:vp_token',
        requested_token_type: 'y',
      },
      400,
      'invalid_requested_token_type',
    ],
    [{ grant_type: 'refresh_token' }, 400, 'no_refresh_token_provided'],
    [{ grant_type: 'refresh_token', refresh_token: 'x' }, 403, 'invalid_refresh_token'],
  ])('answers %o with %i and %s', async (fields, status, summary) => {
    expect(await gateway.post('/token', fields)).toMatchObject({
      status,
      json: { summary, error: expect.any(String) },
    });
  });

  it('reads a vp_token that is encoded again, a list, or a DCQL answer of either shape', async () => {
    const forms = [
      Buffer.from(await present()).toString('base64url'),
      JSON.stringify([await present()]),
      JSON.stringify({ a: await present() }),
      encodeJsonPart({ a: [await present()] }),
    ];
    for (const form of forms) expect((await claimsAt('shop', form)).sub).toBe(holder.did);
  });

  it('needs every type of every scope, separated by commas or spaces', async () => {
    const staff = await credentialOf(issuer, { id: holder.did }, { type: 'StaffCredential' });
    for (const scope of ['default,staff', 'openid default staff']) {
      expect(await refusalAt('shop', present(), scope)).toBe('no_valid_verification_context');
      expect((await claimsAt('shop', present([credential, staff]), scope)).verifiablePresentation).toHaveLength(2);
    }
    expect((await claimsAt('shop', present([staff, credential]))).verifiableCredential.type).toContain(CUSTOMER);
    expect(await refusalAt('shop', present([]))).toBe('no_valid_verification_context');
    expect(await refusalAt('shop', present(), 'nobody')).toBe('empty_til_list');
  });

  it('rotates a refresh token, which works once and for its own service', async () => {
    const first = (await gateway.grant('shop', await present())).json;
    const refresh = (refresh_token: string, path = '/token') =>
      gateway.post(path, { grant_type: 'refresh_token', refresh_token });
    expect((await refresh(first.refresh_token, '/services/flat/token')).status).toBe(403);
    gateway.setClock(3600);
    const answers = await Promise.all(Array.from({ length: 10 }, () => refresh(first.refresh_token)));
    const [second, ...others] = answers.filter(({ status }) => status === 200);
    gateway.setClock(3600 + 2880 * 60);
    const late = await refresh(second!.json.refresh_token);
    gateway.setClock(0);
    expect([others, late.status]).toEqual([[], 403]);
    const [before, after] = [payloadOf(first.access_token), payloadOf(second!.json.access_token)];
    expect(after).toEqual({ ...before, jti: after.jti, iat: after.iat, exp: after.iat + 1800 });
    expect(after.iat).toBeGreaterThanOrEqual(before.iat + 3600);
  });
});

describe("the token's claims", () => {
  it('are the whole credential, chosen parts, an empty object, or none', async () => {
    expect((await claimsAt('shop', present())).verifiableCredential).toEqual(payloadOf(credential).vc);
    expect(JSON.stringify((await claimsAt('picky', present())).verifiableCredential)).toBe(
      `{"credentialSubject":{"level":"GOLD"},"from":{"did":"${issuer.did}"},"roles":["READER"],"__proto__":{"level":"GOLD"}}`,
    );
    expect({}).not.toHaveProperty('level');
    expect((await claimsAt('shop', present(), 'bare')).verifiableCredential).toEqual({});
    expect(await refusalAt('shop', present(), 'silent')).toBe('no_valid_credential_type_provided');
  });

  it("never let a flat claim stand in for one of the gateway's", async () => {
    const vc = {
      iss: 'https://other.example',
      sub: 'admin',
      aud: 'bank',
      exp: 9e9,
      nbf: 0,
      scope: 'admin',
      nonce: 'chosen',
      extra: 1,
    };
    const claims = await claimsAt('flat', present(await credentialOf(issuer, { id: holder.did }, { vc })));
    expect(claims).toMatchObject({
      iss: gateway.url,
      sub: holder.did,
      aud: ['flat'],
      exp: claims.iat + 1800,
      extra: 1,
      issuer: issuer.did,
    });
    expect([claims.scope, claims.nbf, claims.nonce === 'chosen']).toEqual([undefined, undefined, false]);
  });

  it('show an SD-JWT as a credential, whose holder is its key and not its issuer', async () => {
    const sdJwt = await sdJwtOf(issuer, holder, { level: 'GOLD' });
    const posing = await sdJwtOf(stranger, stranger, { sub: holder.did });
    expect((await claimsAt('shop', withKeyBinding(posing, stranger, { aud: gateway.url }))).sub).toBe(stranger.did);
    const bound = await withKeyBinding(sdJwt, holder, { aud: gateway.url, nonce: 'n' });
    for (const token of [bound, await present(sdJwt)]) {
      const { json } = await gateway.grant('shop', token);
      const expected = {
        sub: holder.did,
        verifiableCredential: { type: [CUSTOMER], issuer: issuer.did, credentialSubject: { level: 'GOLD' } },
      };
      expect(payloadOf(json.access_token)).toMatchObject(expected);
      const refreshed = await gateway.post('/token', {
        grant_type: 'refresh_token',
        refresh_token: json.refresh_token,
      });
      expect(payloadOf(refreshed.json.access_token)).toMatchObject(expected);
    }
  });
});

describe("what FIWARE's verifier lets through", () => {
  const past = now() - 120;

  it.each([
    ['for another audience', () => present(credential, { aud: 'https://other.example' }), 'invalid_audience'],
    ['for no audience', () => present(credential, { aud: undefined }), 'invalid_audience'],
    ['that has expired', () => present(credential, { iat: past - 1, exp: past }), 'invalid_token'],
    ['that is not valid yet', () => present(credential, { nbf: now() + 300 }), 'invalid_token'],
    [
      'that never expires and is old',
      () => present(credential, { iat: now() - 4000, exp: undefined }),
      'invalid_token',
    ],
    ['that carries no time', () => present(credential, { iat: undefined, exp: undefined }), 'invalid_token'],
    [
      "signed by another key in the holder's name",
      () => present(credential, {}, { ...stranger, did: holder.did }),
      'invalid_token',
    ],
    [
      'that is not signed',
      async () => `${encodeJsonPart({ alg: 'none' })}.${(await present()).split('.')[1]}.`,
      'invalid_token',
    ],
    ['that is only a credential', async () => credential, 'invalid_token'],
    ["of someone else's credential", () => present(credential, {}, stranger), 'invalid_vc_holder'],
  ])('refuses a presentation %s', async (_case, token, summary) => {
    expect(await refusalAt('shop', token())).toBe(summary);
  });

  it.each([
    ['has expired', () => credentialOf(issuer, {}, { claims: { exp: past } })],
    [
      'has a past expirationDate',
      () => credentialOf(issuer, {}, { vc: { expirationDate: new Date(past * 1000).toISOString() } }),
    ],
    ['is not valid yet', () => credentialOf(issuer, {}, { claims: { nbf: now() + 300 } })],
    ["is signed by another DID's key", () => credentialOf({ ...stranger, did: issuer.did }, {})],
    ["names the issuer's key but is not signed by it", () => credentialOf({ ...issuer, sign: stranger.sign }, {})],
    ['names two issuers', () => credentialOf(stranger, {}, { vc: { issuer: issuer.did } })],
    ['is embedded as JSON without a proof', async () => payloadOf(credential).vc],
  ])('refuses a credential that %s, also beside a good one', async (_case, faulty) => {
    expect(await refusalAt('shop', present(await faulty()))).toBe('invalid_token');
    expect(await refusalAt('shop', present([credential, await faulty()]))).toBe('invalid_token');
  });

  it('refuses a JSON-LD presentation without a proof', async () => {
    expect(await refusalAt('shop', JSON.stringify(payloadOf(await present()).vp))).toBe('invalid_token');
  });

  it('refuses a type that rides along on an accepted one', async () => {
    const both = await credentialOf(issuer, { id: holder.did }, { type: [CUSTOMER, 'AdminCredential'] });
    expect(await refusalAt('shop', present(both))).toBe('no_til_defined_for_credential_type');
  });

  it('refuses an SD-JWT whose key binding is absent, foreign or for other disclosures', async () => {
    const sdJwt = await sdJwtOf(issuer, holder, { level: 'GOLD' });
    const challenge = { aud: gateway.url, nonce: 'n' };
    expect(await refusalAt('shop', sdJwt)).toBe('invalid_sdjwt');
    for (const token of [
      withKeyBinding(sdJwt, stranger, challenge),
      withKeyBinding(sdJwt, holder, { ...challenge, sd_hash: 'other' }),
      present(sdJwt, {}, stranger),
    ]) {
      expect(await refusalAt('shop', token)).toMatch(/^invalid_(sdjwt|vc_holder)$/);
    }
  });

  it('ties a credential to its presenter by a claim, or not at all if the scope says so', async () => {
    const mandate = await credentialOf(issuer, { id: issuer.did, mandate: { mandatee: holder.did } });
    expect((await claimsAt('by-claim', present(mandate))).sub).toBe(holder.did);
    expect(await refusalAt('by-claim', present(mandate, {}, stranger))).toBe('invalid_vc_holder');
    expect(await refusalAt('by-claim', present())).toBe('invalid_vc_holder');
    expect((await claimsAt('bearer', present(credential, {}, stranger))).sub).toBe(stranger.did);
  });

  it('checks the credentials again at a refresh', async () => {
    const brief = await credentialOf(issuer, { id: holder.did }, { claims: { exp: now() + 300 } });
    const { refresh_token } = (await gateway.grant('shop', await present(brief))).json;
    gateway.setClock(400);
    const { status, json } = await gateway.post('/token', { grant_type: 'refresh_token', refresh_token });
    gateway.setClock(0);
    expect([status, json.summary, json.details]).toEqual([
      403,
      'invalid_refresh_token',
      expect.stringContaining('expired'),
    ]);
  });
});

describe('settings', () => {
  it("allow for a wallet's clock that is a little ahead", async () => {
    expect((await claimsAt('shop', present(credential, { iat: now() + 10, nbf: now() + 10 }))).sub).toBe(holder.did);
  });

  it('can admit old clients that name no audience, but never a presentation made for someone else', async () => {
    const lenient = await startGateway(workspace, {
      verifier: { tokenGrant: { requireAudience: false, maxAge: 0 } },
      services: [serviceOf('shop')],
    });
    const grant = async (claims: object) =>
      lenient.post('/token', { grant_type: 'vp_token', vp_token: await present(credential, claims) });
    const { status, json } = await grant({ aud: undefined, iat: undefined, exp: undefined });
    expect([status, json.refresh_token]).toEqual([200, undefined]);
    expect((await grant({ aud: 'https://other.example' })).json.summary).toBe('invalid_audience');
  });

  it('can admit only the base type', async () => {
    const services = [serviceOf('shop', { type: 'VerifiableCredential' })];
    const strict = await startGateway(workspace, {
      verifier: { validationMode: 'baseContext' },
      services,
    });
    const token = await present(await credentialOf(issuer, {}, { type: [] }), { aud: strict.url });
    expect((await strict.grant('shop', token)).status).toBe(200);
    expect((await strict.grant('shop', await present(credential, { aud: strict.url }))).json.summary).toBe(
      'credential_contains_non_base_context_type',
    );
  });

  it("sign with RS256 by default, and let each replica's key set verify the other's tokens", async () => {
    const env = { TRUSTDESK_DATABASE_URL: `sqlite:${workspace.path('shared.db')}` };
    const config = { verifier: { keyAlgorithm: undefined }, services: [serviceOf('shop')] };
    const [one, two] = [await startGateway(workspace, config, env), await startGateway(workspace, config, env)];
    const { access_token } = (await one.grant('shop', await present(credential, { aud: 'shop' }))).json;
    await one.stop();
    const jwks = (await two.get('/.well-known/jwks')).json;
    expect((await jwtVerify(access_token, createLocalJWKSet(jwks))).protectedHeader.alg).toBe('RS256');
    expect(jwks.keys.map((key: object) => Object.keys(key).sort().join())).toEqual(
      Array(2).fill('alg,e,kid,kty,n,use'),
    );
    two.setClock(3600);
    expect((await two.get('/.well-known/jwks')).json.keys).toHaveLength(1);
  });
});

describe('the list of logins', () => {
  const latest = () => gateway.lastLogin();

  it('names no holder, and keeps a refused presentation only where asked and only for a while', async () => {
    await latest();
    await refusalAt('flat', present(credential, {}, stranger));
    const plain = await latest();
    expect(plain).toMatchObject({
      service: 'flat',
      flow: 'vp_token',
      verdict: 'invalid',
      code: 'invalid_vc_holder',
      credentials: [{ types: [CUSTOMER], issuer: issuer.did }],
    });
    expect(JSON.stringify(plain)).not.toMatch(new RegExp(`${holder.did}|${stranger.did}|GOLD|keptUntil`));
    await expect(call(gateway.context, 'gateway.presentation', { id: plain.id })).rejects.toMatchObject({
      code: 'PRESENTATION_NOT_KEPT',
    });

    await claimsAt('shop', present());
    expect(await latest()).not.toHaveProperty('keptUntil');

    const token = await present(credential, { aud: 'other' });
    await refusalAt('shop', token);
    const { id } = await latest();
    expect(await call(gateway.context, 'gateway.presentation', { id })).toMatchObject({
      token,
      reports: [{ verdict: 'invalid', code: 'AUDIENCE_MISMATCH', credentials: [{ verdict: 'valid' }] }],
    });
    gateway.setClock(61);
    await latest();
    gateway.setClock(0);
    await expect(call(gateway.context, 'gateway.presentation', { id })).rejects.toMatchObject({
      code: 'PRESENTATION_NOT_KEPT',
    });
    expect((await gateway.get('/metrics')).text).toMatch(
      /trustdesk_presentations_total\{service="flat",flow="vp_token",verdict="invalid"\} 1\n/,
    );
  });
});
