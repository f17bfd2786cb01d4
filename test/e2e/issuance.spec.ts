import { Workspace } from '../support/workspace';
import { ConsolePage, expect, test } from './support';

const first = new Workspace();

test('a second workspace goes from nothing to an accredited issuer, with one approval', async ({
  app,
  page,
  browser,
}) => {
  test.slow();
  await app.open(first, '/inbox/requests');
  await page.getByRole('button', { name: 'Start it as ministry' }).click();
  await expect(page.getByText('Serving')).toBeVisible();
  const issuer = await page.locator('main .id .mono').innerText();
  await app.goTo('Overview');

  const second = new Workspace();
  const { baseUrl } = (await first.ok('network', 'show'))[0];
  const [{ did }] = await second.ok('identity', 'create', 'college', '--network', baseUrl);
  const theirs = await (await browser.newContext({ viewport: page.viewportSize() })).newPage();
  const applicant = new ConsolePage(theirs);

  await test.step('the applicant asks', async () => {
    await applicant.open(second, '/credentials/obtain', ['--network', baseUrl]);
    await theirs.getByLabel('Offer or issuer’s address').fill(issuer);
    await theirs.getByRole('button', { name: 'Look it up' }).click();
    await expect(theirs.getByText('EBSI, code flow')).toBeVisible();
    await theirs.getByLabel('Credential types').fill('Diploma');
    await applicant.screenshot('obtain-ask');
    await applicant.expectAccessible();
    await theirs.getByRole('button', { name: 'Start it as college' }).click();
    await expect(theirs.getByText('fetches your public keys')).toBeHidden();
    await theirs.getByRole('button', { name: 'Review and ask' }).click();
    await applicant.approve();
    await expect(theirs.getByText('has yet to decide')).toBeVisible();
    await applicant.screenshot('obtain-waiting');
  });

  await test.step('the administrator sees who asks and what they proved, and approves', async () => {
    await expect(page.getByRole('heading', { name: '1 request waits for your decision' })).toBeVisible();
    await page.getByRole('region', { name: 'What needs you' }).getByRole('link', { name: 'Requests' }).click();
    await expect(page.getByText(did, { exact: true })).toBeVisible();
    const fingerprint = await theirs.getByText(/^([\dA-F]{4} ){9}[\dA-F]{4}$/).innerText();
    await expect(page.getByRole('list', { name: 'What it proved' })).toContainText(fingerprint);
    await app.screenshot('requests');
    await app.expectAccessible();
    await app.expectFits();
    await page.getByRole('button', { name: 'Approve', exact: true }).click();
    const dialog = page.getByRole('dialog', { name: 'Approve the request' });
    await expect(dialog.getByLabel('Role')).toHaveValue('ti');
    await expect(dialog.getByLabel('Diploma')).toBeChecked();
    await dialog.getByLabel('Name').fill('The College');
    await app.screenshot('requests-approve');
    await dialog.getByRole('button', { name: 'Review' }).click();
    await expect(app.review).toContainText(`lets The College (${did}) issue Diploma`);
    await app.screenshot('requests-review');
    await app.approve();
    await expect(page.getByText('No request waits')).toBeVisible();
  });

  await test.step('the applicant registers its DID, and collects and files its accreditation', async () => {
    await theirs.getByRole('button', { name: 'Go on' }).click();
    // The next review opens as soon as this one's job is done.
    const registering = theirs.getByRole('dialog', { name: 'Review: Register the DID of college' });
    await registering.getByRole('button', { name: 'Approve and sign' }).click();
    await expect(async () => {
      const pin = registering.getByRole('button', { name: 'Pin and continue' });
      if (await pin.isVisible()) await pin.click();
      await expect(registering).toBeHidden({ timeout: 500 });
    }).toPass({ timeout: 60_000 });
    await expect(applicant.review).toContainText('becomes a Trusted Issuer for Diploma');
    await applicant.approve();
    await expect(theirs.getByText('It is in the registries.')).toBeVisible();
    await expect(theirs.getByText('Valid', { exact: true })).toHaveCount(2);
    await applicant.screenshot('obtain-done');
    await applicant.expectFits();
  });

  await page.getByRole('radio', { name: 'All' }).check();
  await expect(page.getByRole('row', { name: /The College.*Collected/ })).toHaveCount(2);
  const [{ token }] = await second.ok(
    'issue',
    '--network',
    baseUrl,
    '--as',
    'college',
    '--to',
    did,
    '--type',
    'Diploma',
    '--set',
    'givenName=Test',
    '--set',
    'familyName=Holder',
    '--set',
    'degree=BSc',
  );
  expect((await first.run(['verify', '-'], { input: token })).status).toBe(0);
  expect(applicant.faults).toEqual([]);
  await applicant.stop();
});

test('an offer is shown as a link and a QR code, and taken up with its PIN', async ({ app, page }) => {
  await app.open(first, '/inbox/requests?tab=offers');
  await app.actAs('university');
  await page.getByRole('button', { name: 'Start it as university' }).click();
  await expect(page.getByText('as university')).toBeVisible();
  await expect(page.getByText('Serving')).toBeVisible();
  await page.getByRole('button', { name: 'Make an offer' }).click();
  const dialog = page.getByRole('dialog', { name: 'Make an offer' });
  for (const label of [/^Given name/, /^Family name/, /^Degree/]) await dialog.getByLabel(label).fill('Test');
  await app.screenshot('offer-form');
  await app.expectAccessible();
  await dialog.getByRole('button', { name: 'Review' }).click();
  await app.approve();

  const image = page.getByRole('img', { name: 'The link as a QR code' });
  await expect(image).toHaveJSProperty('complete', true);
  const link = await page.getByLabel('Link', { exact: true }).inputValue();
  const pin = await page.getByText(/^\d{6}$/).innerText();
  await app.screenshot('offer-made');
  await app.expectAccessible();
  await app.expectFits();

  await app.visit(`/credentials/obtain?offer=${encodeURIComponent(link)}`);
  await expect(page.getByLabel('Offer or issuer’s address')).toHaveValue(link);
  await page.getByRole('button', { name: 'Look it up' }).click();
  await page.getByLabel('Apply as').selectOption('student');
  for (const attempt of ['wrong', pin]) {
    await page.getByLabel('PIN').fill(attempt);
    await page.getByRole('button', { name: 'Review and ask' }).click();
    await app.approve();
    await expect(page.getByText(attempt === pin ? 'The credential has arrived.' : 'The PIN is wrong')).toBeVisible();
  }
  await expect(page.getByText('Valid', { exact: true })).toBeVisible();
  expect((await first.run(['verify', (await app.download('Save')).path])).status).toBe(0);
});
