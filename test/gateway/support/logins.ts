import { randomUUID } from 'node:crypto';
import { expect } from 'vitest';
import { Workspace } from '../../support/workspace';
import { CALLBACK, CUSTOMER, serviceOf, startGateway, startMock } from './gateway';
import { readLoginPage } from './login-page';
import { credentialOf, newParty } from './tokens';
import { readRequest } from './wallet';

// Importing this starts a gateway with a service for each way of logging in. It ends with the test file.

export const workspace = new Workspace();
export const [issuer, holder, application, stranger] = [newParty(), newParty(), newParty(), newParty()];
export const DCQL = { credentials: [{ id: 'customer', format: 'jwt_vc_json', meta: { type_values: [[CUSTOMER]] } }] };
export const DEFINITION = {
  id: 'pd',
  input_descriptors: [
    { id: 'customer', constraints: { fields: [{ path: ['$.vc.type'], filter: { contains: { const: CUSTOMER } } }] } },
  ],
};

/** What the application's server answers with. */
export const hosted = { requestObject: '' };

export const credential = await credentialOf(issuer, { id: holder.did, level: 'GOLD' });
export const app = await startMock(workspace, ({ url }) =>
  url.startsWith('/broken') ? [500] : [200, hosted.requestObject],
);
export const gateway = await startGateway(workspace, {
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

export async function openPage(query: Record<string, string | undefined> = {}) {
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

export async function codeFor(query = {}) {
  const page = await openPage(query);
  expect((await page.wallet.present(holder, credential)).json).toEqual({});
  return new URL((await page.outcome()).redirectUrl).searchParams.get('code')!;
}

export const redeem = (code: string, fields = {}, path = '/token') =>
  gateway.post(path, { grant_type: 'authorization_code', code, redirect_uri: CALLBACK, ...fields });
