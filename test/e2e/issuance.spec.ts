import { writeFileSync } from 'node:fs';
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
    await applicant.open(second, '/credentials/held', ['--network', baseUrl]);
    await theirs.getByRole('button', { name: 'Obtain', exact: true }).click();
    await theirs.getByLabel('Offer or issuer’s address').fill(issuer);
    await theirs.getByRole('button', { name: 'Look it up' }).click();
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
    await applicant.approve(undefined, theirs.getByRole('dialog', { name: 'Review: Register the DID of college' }));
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

test('a type with two schemas is offered as a link, taken up with its PIN, and presented', async ({ app, page }) => {
  const schema = first.path('short.json');
  const credentialSubject = { properties: { field: { title: 'Field of study', type: 'string' } } };
  writeFileSync(schema, JSON.stringify({ title: 'Short diploma', properties: { credentialSubject } }));
  const [{ id }] = await first.ok('schema', 'register', schema, '--as', 'support-office');
  await first.ok(
    'accredit',
    'university',
    '--as',
    'root',
    '--role',
    'ti',
    '--type',
    'Diploma',
    '--schema',
    id,
    '--out',
    'second.json',
  );
  await first.ok('accept', 'second.json');
  await app.open(first, '/inbox/offers');
  await app.actAs('university');
  await page.getByRole('button', { name: 'Start it as university' }).click();
  await expect(page.getByText('Serving', { exact: true })).toBeVisible();
  await expect(page.getByText('as university', { exact: true })).toBeVisible();
  await page.getByRole('button', { name: 'Make an offer' }).click();
  const dialog = page.getByRole('dialog', { name: 'Make an offer' });
  const schemas = dialog.getByLabel('Schema', { exact: true });
  await schemas.selectOption(await schemas.getByRole('option', { name: /^Short diploma/ }).getAttribute('value'));
  await dialog.getByLabel('Field of study').fill('Law');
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

  await app.visit(`/credentials/held?offer=${encodeURIComponent(link)}`);
  await expect(page.getByLabel('Offer or issuer’s address')).toHaveValue(link);
  await page.getByRole('button', { name: 'Look it up' }).click();
  await page.getByLabel('Apply as').selectOption('student');
  await page.getByLabel('PIN', { exact: true }).fill('wrong');
  await page.getByRole('button', { name: 'Review and ask' }).click();
  await app.review.getByRole('button', { name: 'Approve and sign' }).click();
  await expect(app.review).toContainText('The PIN is wrong');
  await expect(page.getByText(/^Done: Send a request/)).toHaveCount(0);
  await app.screenshot('obtain-wrong-pin');
  await app.review.getByRole('button', { name: 'Close', exact: true }).click();
  await page.getByLabel('PIN', { exact: true }).fill(pin);
  await page.getByRole('button', { name: 'Review and ask' }).click();
  await app.approve();
  await expect(page.getByText('Valid', { exact: true })).toBeVisible();

  await page.getByRole('button', { name: 'Present', exact: true }).click();
  await page.getByLabel('Audience').fill('https://employer.example');
  await page.getByRole('button', { name: 'Review', exact: true }).click();
  await app.approve();
  const save = page.getByRole('status', { name: 'Signed presentation' }).getByRole('button', { name: 'Save' });
  expect((await first.run(['verify', (await app.download(save)).path])).status).toBe(0);
  await app.screenshot('held');
});
