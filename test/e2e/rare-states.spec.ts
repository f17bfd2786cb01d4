import type { Page } from '@playwright/test';
import { credentialOf, newParty, sdJwtOf, withKeyBinding } from '../gateway/support/tokens';
import { OutsideServer, PUBLIC_ADDRESS } from '../support/outside-server';
import { signerFor } from '../support/signers';
import { Workspace } from '../support/workspace';
import { expect, test } from './support';

const OUTSIDE_HOST = new URL('./support/outside-host.js', import.meta.url).href;

let host: Workspace;
let baseUrl: string;
let diploma: string;

const verdictOf = (page: Page) => page.getByRole('region', { name: 'Verdict' }).getByRole('heading');

test.beforeAll(async () => {
  host = new Workspace();
  [{ token: diploma }] = await host.ok('issue', '--as', 'university', '--to', 'student', '--type', 'Diploma');
  [{ baseUrl }] = await host.ok('network', 'show');
});

test('an SD-JWT shows what was disclosed and that something was withheld', async ({ app, page }) => {
  const [issuer, holder] = [newParty(), newParty()];
  const [jwt, degree] = (await sdJwtOf(issuer, holder, { degree: 'MSc', birthdate: '2001-02-03' })).split('~');
  await app.open(host, '/verify');
  await page.getByLabel('Trust policy').selectOption('signature-only');
  await page
    .getByLabel('Credential or presentation')
    .fill(await withKeyBinding(`${jwt}~${degree}~`, holder, { aud: 'https://employer.example', nonce: 'n' }));

  await expect(verdictOf(page)).toHaveText('Valid');
  await expect(page.getByRole('main')).toContainText(/Disclosed\s*degree\s*Withheld\s*Up to 1 claim/);
  await app.screenshot('verify-sd-jwt');
  await app.expectAccessible();
});

test('an outside host is not asked until consent, and its answer then decides', async ({ app, page }) => {
  const outside = await new OutsideServer().start();
  const reader = new Workspace({ OUTSIDE_ADDRESS: PUBLIC_ADDRESS, OUTSIDE_PORT: String(outside.port) });
  reader.env.NODE_OPTIONS += ` --import=${OUTSIDE_HOST}`;
  reader.cleanups.push(() => outside.stop());
  const issuer = signerFor('did:web:issuer.test');
  const method = { id: issuer.kid, type: 'JsonWebKey2020', controller: issuer.did, publicKeyJwk: issuer.jwk };
  outside.routes.set('issuer.test/.well-known/did.json', {
    body: { id: issuer.did, verificationMethod: [method], assertionMethod: [issuer.kid] },
  });
  await app.open(reader, '/verify', ['--network', baseUrl]);
  await page.getByLabel('Trust policy').selectOption('signature-only');
  await page.getByLabel('Credential or presentation').fill(await credentialOf(issuer, { id: newParty().did }));

  await expect(verdictOf(page)).toHaveText('Undetermined');
  await app.screenshot('verify-consent-web');
  expect(outside.requests).toEqual([]);
  await page.getByRole('button', { name: 'Allow and verify again' }).click();
  await expect(verdictOf(page)).toHaveText('Valid');
  expect(new Set(outside.requests.map(({ route }) => route))).toEqual(new Set(outside.routes.keys()));
});

test('a first write to a production network shows the band, warns, and asks to pin the contract', async ({
  app,
  page,
}) => {
  const college = new Workspace({ TRUSTDESK_PASSPHRASE: 'a passphrase for this test' });
  const network = ['--network', 'partner'];
  await college.ok('network', 'add', 'partner', baseUrl, '--production');
  await college.ok('identity', 'create', 'college', ...network);
  await college.ok('identity', 'export', 'college', '--out', host.path('card.json'), ...network);
  await host.ok('accredit', 'card.json', '--as', 'ministry', '--role', 'ti', '--type', 'Diploma', '--out', 'i.json');
  await app.open(college, '/inbox/accept', network);
  await expect(page.getByRole('banner')).toContainText('Production. What you sign on partner is public');
  await app.chooseFiles('Open an invitation', host.path('i.json'));
  await expect(page.getByRole('button', { name: 'Review and accept' })).toBeVisible();
  await app.screenshot('production');
  await app.expectAccessible();

  await page.getByRole('button', { name: 'Review and accept' }).click();
  await expect(app.review).toContainText('This is a production network');
  await app.review.getByRole('button', { name: 'Approve and sign' }).click();
  await expect(app.review).toContainText(/first write to this registry.*Chain id.*Contract\s*0x/s);
  await app.screenshot('review-pin');
  await app.expectAccessible();
  await app.review.getByRole('button', { name: 'Decide later' }).click();
  expect(await host.ok('invitation', 'list', '--as', 'ministry')).toContainEqual(
    expect.objectContaining({ stage: 'invited' }),
  );
});

test('a report prints whole and without controls, and keeps its marks under forced colours', async ({ app, page }) => {
  await app.open(host, '/verify');
  await page.getByLabel('Credential or presentation').fill(diploma);
  await expect(verdictOf(page)).toHaveText('Valid');

  await page.emulateMedia({ forcedColors: 'active' });
  await app.screenshot('verify-forced-colours');
  await expect(page.getByRole('link', { name: 'Verify', exact: true })).toHaveCSS('outline-style', 'solid');

  await page.emulateMedia({ forcedColors: 'none', media: 'print', colorScheme: 'dark' });
  await expect(page.locator('body')).toHaveCSS('color', 'rgb(27, 34, 48)');
  await expect(page.getByRole('navigation')).toBeHidden();
  await expect(page.getByRole('textbox')).toHaveCount(0);
  await expect(page.getByRole('list', { name: 'Checks' })).toBeVisible();
  await expect(page.getByRole('region', { name: 'Verdict' })).not.toContainText(/just now| ago/);
  await app.screenshot('verify-print');
  const clipped = await page.locator('main, main *').evaluateAll((elements) =>
    elements
      .filter((element) => /auto|scroll/.test(getComputedStyle(element).overflowY))
      .filter((element) => element.scrollHeight > element.clientHeight + 1)
      .map((element) => element.className),
  );
  expect(clipped).toEqual([]);
});
