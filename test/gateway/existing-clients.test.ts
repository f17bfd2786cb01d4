import { randomUUID } from 'node:crypto';
import { beforeAll, describe, expect, it } from 'vitest';
import { signJws } from '@trust/jws/sign';
import { LIMITS } from '@trust/limits';
import { Workspace } from '../support/workspace';
import { CALLBACK, CUSTOMER, serviceOf, startGateway, type TestGateway } from './support/gateway';
import { readLoginPage } from './support/login-page';
import { credentialOf, newParty, now, payloadOf, presentationOf } from './support/tokens';
import { readRequest } from './support/wallet';

// What the clients and issuers of FIWARE's data space connector really send.

const workspace = new Workspace();
const [issuer, holder, stranger] = [newParty(), newParty(), newParty()];
const PAGE = 'https://shop.example';
const SPACED = 'openid learcredential';
const MANY_TYPES = Array.from({ length: LIMITS.typesPerCredential }, () => CUSTOMER);
const scopeOf = (type: string) => ({ credentials: [{ type, trustedIssuersLists: ['*'] }] });
const dcql = { credentials: [{ id: 'any', format: 'jwt_vc_json' }] };

let gateway: TestGateway;

beforeAll(async () => {
  const oidcScopes = { default: scopeOf('Other'), openid: scopeOf('Other'), [SPACED]: scopeOf(CUSTOMER) };
  gateway = await startGateway(workspace, {
    verifier: { refreshToken: { enabled: true } },
    services: [
      serviceOf('shop', { trustedIssuersLists: ['local'] }, { dcql }, { allowedOrigins: [PAGE] }),
      serviceOf('market', {}, {}, { oidcScopes }),
    ],
  });
  const claims = [{ name: 'level', allowedValues: ['GOLD'] }];
  await gateway.admin('POST', '/issuer', { did: issuer.did, credentials: [{ credentialsType: CUSTOMER, claims }] });
});

const present = async (credential: Promise<string> = credentialOf(issuer, {}), aud = 'shop') =>
  presentationOf(holder, await credential, { aud });

describe("a credential in Keycloak's form", () => {
  const issuedAt = now() - 3600;
  const endsAt = now() + 3600;
  const fromKeycloak = (vc: object = {}, claims: object = {}, signer = issuer) =>
    signJws(
      { ...signer, kid: signer.did },
      {
        iss: signer.did,
        nbf: issuedAt,
        vc: {
          '@context': ['https://www.w3.org/2018/credentials/v1'],
          type: [CUSTOMER],
          issuer: signer.did,
          issuanceDate: issuedAt * 1000 + 123,
          credentialSubject: { level: 'GOLD' },
          ...vc,
        },
        ...claims,
      },
    );

  it.each([
    ['milliseconds', {}, {}],
    ['seconds', { issuanceDate: issuedAt + 0.5, expirationDate: endsAt + 0.5 }, { exp: endsAt }],
  ])('earns a token and a refresh without the base type, and with dates in %s', async (_unit, vc, claims) => {
    const { json } = await gateway.grant('shop', await present(fromKeycloak(vc, claims)));
    expect(json).toHaveProperty('access_token');
    expect(payloadOf(json.access_token).verifiableCredential.type).toEqual([CUSTOMER]);
    const { refresh_token } = json;
    expect((await gateway.post('/token', { grant_type: 'refresh_token', refresh_token })).status).toBe(200);
  });

  it.each([
    ['has expired', () => fromKeycloak({ expirationDate: issuedAt * 1000 }, { exp: issuedAt }), 'invalid_token'],
    ['has an end that its JWT lacks', () => fromKeycloak({ expirationDate: issuedAt * 1000 }), 'invalid_token'],
    ['ends before its JWT', () => fromKeycloak({ expirationDate: issuedAt * 1000 }, { exp: endsAt }), 'invalid_token'],
    ['begins after its JWT', () => fromKeycloak({ issuanceDate: endsAt * 1000 }), 'invalid_token'],
    ['is forged', () => fromKeycloak({}, {}, { ...stranger, did: issuer.did }), 'invalid_token'],
    ['has no type', () => fromKeycloak({ type: [] }), 'credential_missing_type'],
    ['has an unlisted issuer', () => fromKeycloak({}, {}, stranger), 'no_til_defined_for_credential_type'],
    ['has a second type', () => fromKeycloak({ type: [CUSTOMER, 'Admin'] }), 'no_til_defined_for_credential_type'],
    ['hides a type past the limit', () => fromKeycloak({ type: [...MANY_TYPES, 'Admin'] }), 'credential_missing_type'],
    ['breaks a rule', () => fromKeycloak({ credentialSubject: { level: 'TIN' } }), 'forbidden_claim_or_value'],
    ["is another's", () => fromKeycloak({ credentialSubject: { id: stranger.did } }), 'invalid_vc_holder'],
    ['has an unknown status', () => fromKeycloak({ credentialStatus: { type: 'Odd' } }), 'status_list_unparseable'],
  ])('is refused if it %s', async (_case, credential, summary) => {
    expect((await gateway.grant('shop', await present(credential()))).json.summary).toBe(summary);
  });

  it('is refused where the operator asks for validation', async () => {
    const strict = await startGateway(workspace, {
      verifier: { validationMode: 'combined' },
      services: [serviceOf('shop')],
    });
    expect((await strict.grant('shop', await present(fromKeycloak()))).json.summary).toBe('invalid_token');
  });
});

describe('a scope whose name holds a space', () => {
  it('is one scope at the token endpoint', async () => {
    expect((await gateway.grant('market', await present(undefined, 'market'), SPACED)).json.scope).toBe(SPACED);
  });

  it('is one scope in a login', async () => {
    const query = { client_id: 'market', scope: SPACED, response_type: 'code', redirect_uri: CALLBACK };
    const { location } = await gateway.get('/api/v1/authorization', { ...query, state: randomUUID() });
    const wallet = await readRequest(readLoginPage((await gateway.get(location)).text).walletUrl);
    expect(await wallet.present(holder, await credentialOf(issuer, {}))).toMatchObject({ status: 200, json: {} });
  });
});

it('reads a multipart form, and refuses a repeated field or a broken form', async () => {
  const form = new FormData();
  form.set('grant_type', 'vp_token');
  form.set('vp_token', await present());
  const send = (init: RequestInit) => gateway.send('/services/shop/token', { method: 'POST', ...init });
  expect((await send({ body: form })).status).toBe(200);
  form.append('grant_type', 'vp_token');
  const broken = { body: 'text', headers: { 'content-type': 'multipart/form-data' } };
  for (const init of [{ body: form }, broken])
    expect(await send(init)).toMatchObject({ status: 400, json: { error: 'invalid_request' } });
});

it("lets a service's page ask for the wallet's URL, and no page read a login's key", async () => {
  const allowed = async (path: string, origin: string, method = 'GET') => {
    const query = new URLSearchParams({ state: randomUUID(), client_id: 'shop', client_callback: CALLBACK });
    const { status, headers } = await gateway.send(`${path}?${query}`, { method, headers: { origin } });
    expect(status).toBeLessThan(300);
    return ['origin', 'credentials'].map((name) => headers.get(`access-control-allow-${name}`));
  };
  for (const path of ['/api/v1/startsiop', '/.well-known/jwks', '/services/shop/.well-known/openid-configuration']) {
    for (const method of ['OPTIONS', 'GET']) expect(await allowed(path, PAGE, method)).toEqual([PAGE, 'true']);
    expect(await allowed(path, 'https://other.example')).toEqual([null, null]);
  }
  expect(await allowed('/api/v1/loginQR', PAGE)).toEqual([null, null]);
});
