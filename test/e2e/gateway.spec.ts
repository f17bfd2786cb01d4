import { randomUUID } from 'node:crypto';
import { ADMIN_TOKEN, clientOf, CUSTOMER, serviceOf, startMock, writeConfig } from '../gateway/support/client';
import { credentialOf, newParty, payloadOf, presentationOf } from '../gateway/support/tokens';
import { readRequest } from '../gateway/support/wallet';
import { startDatabase } from '../support/databases';
import { Workspace } from '../support/workspace';
import { expect, test } from './support';

const [issuer, holder] = [newParty(), newParty()];

test('the QR page follows the wallet, also when another replica takes the answer', async ({ app, page }) => {
  const workspace = new Workspace();
  const database = await startDatabase('postgres');
  workspace.cleanups.push(database.stop);
  const site = await startMock(workspace, () => [200, 'Welcome']);
  const redirect_uri = `${site.url}/callback`;
  const env = { TRUSTDESK_DATABASE_URL: await database.createDatabase() };
  const replica = (sessionExpiry: number) => {
    const services = [serviceOf('shop', {}, {}, { redirectUris: [redirect_uri] })];
    const config = writeConfig(workspace, { services, verifier: { sessionExpiry } });
    return workspace.serve(['serve', '--port', '0', '--config', config], env);
  };
  const [one, two, hasty] = await Promise.all([replica(120), replica(120), replica(2)]);
  const credential = await credentialOf(issuer, { id: holder.did });
  const visit = (base: string) => {
    const query = { client_id: 'shop', scope: 'default', response_type: 'code', state: randomUUID(), redirect_uri };
    return page.goto(`${base}/api/v1/authorization?${new URLSearchParams(query)}`);
  };
  const scan = async () => readRequest((await page.getByRole('link', { name: 'Open a wallet' }).getAttribute('href'))!);

  for (const at of [one.url, two.url]) {
    await visit(one.url);
    await expect(page.getByRole('timer')).toContainText('The code expires in');
    const wallet = await scan();
    await wallet.present(newParty(), credential, { at });
    await expect(page.getByRole('status')).toContainText('Not accepted. The credential was issued to someone other');
    if (at === one.url) {
      await app.screenshot('login-page');
      await app.expectAccessible('the login page');
      await app.expectFits('the login page');
    }
    await wallet.present(holder, credential, { at });
    await expect(page.getByText('Welcome')).toBeVisible();
    const code = new URL(page.url()).searchParams.get('code')!;
    const { json } = await clientOf(two.url).post('/token', { grant_type: 'authorization_code', code, redirect_uri });
    expect(payloadOf(json.access_token).sub).toBe(holder.did);
  }

  await visit(hasty.url);
  await expect(page.getByRole('status')).toHaveText('This code has expired.');
  await app.screenshot('login-expired');
  // The new code expires as soon. A silent socket keeps it on the page until it has been seen.
  await page.routeWebSocket(/\/ws/, () => undefined);
  await page.getByRole('button', { name: 'Show a new code' }).click();
  await expect(page.getByRole('img', { name: 'QR code' })).toBeVisible();
  await expect(page.getByRole('main')).toHaveAttribute('data-remaining', /^[1-9]/);

  await page.routeWebSocket(/\/ws/, (socket) => socket.close());
  await visit(one.url);
  await (await scan()).present(holder, credential, { at: two.url });
  await expect(page.getByText('Welcome'), 'without a WebSocket').toBeVisible();
  await workspace.remove();
});

test('an operator sets up a service, and support sees why a login was refused', async ({ app, page }) => {
  await app.open(new Workspace(), '/gateway');
  await page.getByLabel('Issue as').selectOption('');
  await page.getByLabel('Port').fill('0');
  await page.getByRole('button', { name: 'Start the gateway' }).click();
  const gateway = clientOf(
    await page
      .getByRole('main')
      .getByText(/^http:\/\/127\.0\.0\.1:\d+$/)
      .innerText(),
  );
  await app.screenshot('gateway');

  await page.getByRole('button', { name: 'Add a service' }).click();
  const dialog = page.getByRole('dialog');
  await dialog.getByLabel('Client id').fill('shop');
  await dialog.getByLabel('Keep refused presentations').selectOption({ label: 'For 1 hour' });
  await dialog.getByLabel('Redirect addresses').fill('https://shop.example/*');
  await dialog.getByLabel('Credential type').fill(CUSTOMER);
  await dialog.getByLabel('Trust').selectOption('own');
  await dialog.getByRole('button', { name: 'Add a DCQL query' }).click();
  await dialog.getByRole('button', { name: 'Save the service' }).click();
  await expect(dialog.getByText('without a wildcard')).toBeInViewport();
  await dialog.getByLabel('Redirect addresses').fill('https://shop.example/callback');
  await app.screenshot('service-form');
  await app.expectAccessible('the service form');
  await app.expectFits('the service form');
  await dialog.getByRole('button', { name: 'Save the service' }).click();
  await expect(page.getByText('Its issuer is on this gateway’s issuers list.')).toBeVisible();
  await app.screenshot('services');

  await app.goTo('Issuers list');
  await page.getByRole('button', { name: 'Add an issuer' }).click();
  await dialog.getByLabel('Issuer', { exact: true }).fill(issuer.did);
  await dialog.getByLabel('Credential type').fill(CUSTOMER);
  await dialog.getByLabel('Last day').fill('2099-12-31');
  await dialog.getByRole('button', { name: 'Limit a claim' }).click();
  await dialog.getByLabel('Claim', { exact: true }).fill('level');
  await dialog.getByLabel('Allowed values').fill('GOLD\n12');
  await app.screenshot('issuer-form');
  await app.expectAccessible('the issuer form');
  await dialog.getByRole('button', { name: 'Save the issuer' }).click();
  await expect(page.getByText('In force')).toBeVisible();
  await app.screenshot('issuers-list');

  const logIn = async (level: unknown) =>
    gateway.grant(
      'shop',
      await presentationOf(holder, await credentialOf(issuer, { id: holder.did, level }), { aud: gateway.url }),
    );
  expect([(await logIn(12)).status, (await logIn('12')).status]).toEqual([200, 200]);
  expect((await logIn('PLATINUM')).json.summary).toBe('forbidden_claim_or_value');

  await app.goTo('Logins');
  await expect(page.getByRole('row', { name: /Accepted/ })).toHaveCount(2);
  await page.getByRole('row', { name: /Refused/ }).click();
  await expect(page.getByText('forbidden_claim_or_value')).toBeVisible();
  await expect(page.getByRole('main')).not.toContainText('PLATINUM');
  await app.screenshot('logins');
  await app.expectAccessible('a refused login');
  await page.getByRole('button', { name: 'Open in Verify' }).click();
  await expect(page.getByText(/As the gateway judged it for shop/)).toBeVisible();
  await expect(page.getByRole('region', { name: 'Verdict' })).toContainText(/Invalid.*this value of level/);
  await app.settled();
  await app.screenshot('login-in-verify');
  await page.getByRole('button', { name: 'Verify it here' }).click();
  await expect(page.getByLabel('Expected audience')).toHaveValue(gateway.url);

  await app.goTo('Logins');
  await page.getByRole('row', { name: /Refused/ }).click();
  await page.getByRole('button', { name: 'Delete the presentation' }).click();
  await expect(page.getByText('The presentation is not kept.')).toBeVisible();

  await app.goTo('Gateway');
  await page.getByRole('button', { name: 'Stop the gateway' }).click();
  await expect(page.getByText('Stopped', { exact: true })).toBeVisible();
  await expect(gateway.get('/health')).rejects.toThrow();
});

test('the console manages a gateway on a server', async ({ app, page }) => {
  const workspace = new Workspace();
  const server = await workspace.serve(['serve', '--port', '0'], { TRUSTDESK_ADMIN_TOKEN: ADMIN_TOKEN });
  const remote = clientOf(server.url);
  const credential = {
    trustedParticipantsLists: ['https://tir.example'],
    holderVerification: { enabled: true, claim: 'id' },
  };
  await remote.admin('POST', '/service', serviceOf('portal', credential, { flatClaims: true }, { requirePkce: false }));
  const before = (await remote.admin('GET', '/service/portal')).json;
  await remote.admin('POST', '/issuer', { did: 'did:web:pets.example' });

  await app.open(new Workspace(), '/gateway');
  await page.getByRole('button', { name: 'Connect to a server' }).click();
  await page.getByLabel('Address', { exact: true }).fill(server.url);
  await page.getByLabel('Admin token').fill('wrong');
  await page.getByRole('button', { name: 'Connect', exact: true }).click();
  await expect(page.getByText('did not accept the admin token')).toBeVisible();
  await page.getByLabel('Admin token').fill(ADMIN_TOKEN);
  await page.getByRole('button', { name: 'Connect', exact: true }).click();
  await expect(page.getByRole('button', { name: 'Disconnect' })).toBeVisible();

  await page.getByRole('button', { name: 'Edit' }).click();
  await page.getByLabel('Require PKCE').check();
  await page.getByRole('button', { name: 'Save the service' }).click();
  await expect(page.getByText('with PKCE')).toBeVisible();
  expect((await remote.admin('GET', '/service/portal')).json, 'what the form does not show is kept').toEqual({
    ...before,
    requirePkce: true,
  });

  await remote.admin('PUT', '/issuer/did:web:pets.example/credential?scope=urn:ngsi-ld:product-order:17', [
    { credentialsType: CUSTOMER },
  ]);
  await app.goTo('Issuers list');
  await page.getByRole('row', { name: /pets/ }).getByText(CUSTOMER).click();
  await expect(page.getByText('Granted by')).toContainText('product-order:17');
  await app.screenshot('issuer-grant');
  await app.expectAccessible('a granted permission');
  await app.expectFits('a granted permission');
  await page.getByRole('button', { name: 'Remove the grant' }).click();
  await app.screenshot('issuer-grant-removal');
  await page.getByRole('dialog').getByRole('button', { name: 'Remove the grant' }).click();
  await expect(page.getByRole('row', { name: /pets/ })).toContainText('Nothing');
  expect((await remote.admin('GET', '/issuer/did:web:pets.example/scopes')).json).toEqual([]);
  await page.getByRole('button', { name: 'Remove', exact: true }).click();
  await page.getByRole('button', { name: 'Remove the issuer' }).click();
  await expect(page.getByText('No issuer is listed')).toBeVisible();
  expect((await remote.get('/v4/issuers/did:web:pets.example')).status).toBe(404);

  await app.goTo('Logins');
  await expect(page.getByText('No logins yet')).toBeVisible();
  await server.stop();
  await expect(page.getByText('GATEWAY_UNREACHABLE')).toBeVisible();
  await workspace.serve(['serve', '--port', new URL(server.url).port], { TRUSTDESK_ADMIN_TOKEN: ADMIN_TOKEN });
  await remote.grant('portal', 'no token');
  await expect(page.getByRole('row', { name: /Refused/ }), 'polling goes on after an outage').toBeVisible();
});
