import { copyFileSync, mkdirSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { staticHost } from '../support/static-host';
import { Workspace } from '../support/workspace';
import { expect, test } from './support';

test('a credential is issued from its schema’s form, presented, suspended and revoked', async ({ app, page }) => {
  await app.open(new Workspace(), '/credentials');
  await app.actAs('student');
  await page.getByRole('link', { name: 'Issue the first' }).click();
  await expect(page.getByText('student cannot issue credentials')).toBeVisible();
  await page.getByRole('button', { name: 'Act as university' }).click();

  await page.getByLabel('Holder', { exact: true }).fill('student');
  await page.getByLabel('Given name').fill('Zoë <b>');
  await page.getByLabel('Family name').fill('Müller');
  await page.getByLabel('Awarded on').fill('2024-07-01');
  await page.getByLabel('EQF level').fill('12');
  await page.getByRole('button', { name: 'Review' }).click();
  await expect(page.getByRole('main').getByRole('alert')).toContainText('eqfLevel must be at most 8');
  await app.screenshot('issue');
  await app.expectAccessible('the form');
  await app.expectFits('the form');
  await page.getByLabel('EQF level').fill('7');
  await page.getByRole('button', { name: 'Review' }).click();
  await expect(app.review).toContainText('Register the proxy');
  await app.screenshot('issue-review');
  await app.approve();

  const pane = page.getByRole('region', { name: 'Selected credential' });
  await expect(page.getByRole('row', { name: /Zoë <b> Müller/ })).toContainText('Active');
  await app.screenshot('credentials');
  await app.expectAccessible('the register');
  await app.expectFits('the register');

  await pane.getByRole('link', { name: 'Present' }).click();
  await page.getByLabel('Audience').fill('https://employer.example');
  await expect(page.getByLabel('Credentials', { exact: true })).toHaveValue(/^ey/);
  await page.getByRole('button', { name: 'Review' }).click();
  await app.approve();
  const presentation = await app.download(
    page.getByRole('region', { name: 'Signed presentation' }).getByRole('button', { name: 'Save' }),
  );
  await app.screenshot('present');
  const verdict = async () => (await app.workspace.run(['verify', presentation.path, '--json'])).records()[0];
  expect((await verdict()).verdict).toBe('valid');

  await app.goTo('Credentials');
  await page.getByRole('row', { name: /Müller/ }).click();
  await pane.getByRole('button', { name: 'Suspend' }).click();
  await app.approve();
  await expect(page.getByText('Suspended: the published list shows it')).toBeVisible();
  expect((await verdict()).summary).toMatch(/suspended/);
  await pane.getByLabel('Reason for a change').fill('Issued in error');
  await app.screenshot('credentials-reason');
  await pane.getByRole('button', { name: 'Revoke' }).click();
  await app.approve('revoke');
  await expect(pane).toContainText('Issued in error');
  await expect(page.getByRole('row', { name: /Müller/ })).toContainText('Revoked');
  await expect(pane.getByRole('button', { name: /Resume|Revoke/ })).toHaveCount(0);
  expect((await verdict()).summary).toMatch(/revoked/);
});

test('a schema is registered, and a proxy is tested before a CSV file is issued under it', async ({ app, page }) => {
  await app.open(new Workspace(), '/credentials/schemas');
  const dialog = page.getByRole('dialog').first();
  const folder = app.workspace.path('public');
  mkdirSync(folder);
  const host = await staticHost(app.workspace, folder);

  await test.step('schema', async () => {
    const subject = { required: ['number'], properties: { number: { title: 'Card number', type: 'string' } } };
    await page.getByRole('button', { name: 'Register a schema' }).click();
    await dialog
      .getByLabel('Schema', { exact: true })
      .fill(JSON.stringify({ title: 'Student card', properties: { credentialSubject: subject } }));
    await dialog.getByRole('button', { name: 'Review' }).click();
    await app.approve();
    await expect(page.getByRole('region', { name: 'Selected schema' })).toContainText('Card number');
    await expect(page.getByRole('row', { name: /Student card/ })).toBeVisible();
    await app.screenshot('schemas');
  });

  await test.step('proxy', async () => {
    await app.actAs('university');
    await app.goTo('Proxies');
    await page.getByRole('button', { name: 'Add a proxy' }).click();
    await dialog.getByLabel('Address').fill(host.url);
    await dialog.getByLabel('Headers').fill('Cache-Control: no-cache');
    await expect(dialog).toContainText('Headers are public');
    await dialog.getByLabel('Headers').fill('');
    await dialog.getByRole('button', { name: 'Test the address' }).click();
    await app.approve();
    await expect(dialog).toContainText('it has no such file');
    await app.screenshot('proxy-failed');
    await app.expectAccessible('the proxy dialog');

    let saved = 0;
    page.on('download', async (download) => {
      copyFileSync(await download.path(), path.join(folder, download.suggestedFilename()));
      saved++;
    });
    await dialog.getByRole('button', { name: 'Save the files' }).click();
    await expect.poll(() => saved).toBe(2);
    await dialog.getByRole('button', { name: 'Test the address' }).click();
    await expect(dialog).toContainText('The test passed');
    await dialog.getByRole('button', { name: 'Review' }).click();
    await app.approve();
    await expect(page.getByRole('region', { name: /^Proxy to/ })).toContainText(/Passed.*Published/s);
    await app.screenshot('proxies');
    await app.expectFits();
  });

  await test.step('CSV', async () => {
    const file = app.workspace.path('class.csv');
    await app.visit('/credentials/issue?from=csv');
    writeFileSync(file, 'did;Given name;EQF level\r\nstudent;Ada;7\r\nnobody;Bo;6\r\nroot;Cy;high\r\n');
    await app.chooseFiles('Choose a CSV file', file);
    await page.getByRole('button', { name: 'Review' }).click();
    await expect(page.getByRole('region', { name: 'Rows that cannot be used' })).toContainText(
      /Line 3.*nobody.*Line 4.*not a number/s,
    );
    await app.screenshot('issue-csv');
    writeFileSync(file, 'did;Given name;EQF level\r\nstudent;Ada;7\r\nroot;Cy;6\r\n');
    await app.chooseFiles('Choose a CSV file', file);
    await expect(page.getByRole('region', { name: 'Rows that cannot be used' })).toBeHidden();
    await page.getByRole('button', { name: 'Review' }).click();
    await app.approve();
    await expect(page.getByRole('main').getByText('2 credentials', { exact: true })).toBeVisible();
  });

  await test.step('a revocation waits for the static files', async () => {
    await page.getByRole('row', { name: /Ada/ }).click();
    await page.getByRole('button', { name: 'Revoke' }).click();
    await app.approve('revoke');
    await expect(page.getByRole('row', { name: /Ada/ })).toContainText('Not yet published');
    await app.screenshot('credentials-unpublished');
    await app.goTo('Overview');
    await expect(page.getByRole('heading', { name: '1 status list is not published' })).toBeVisible();
    await app.workspace.ok('status-list', 'export', folder);
    await app.goTo('Proxies');
    await page.getByRole('button', { name: 'Check' }).click();
    await expect(page.getByRole('region', { name: /^Proxy to/ })).toContainText('Published');
  });
});

test('on Core, a proxy that a credential names cannot be changed, and the credential is revoked', async ({
  app,
  page,
}) => {
  const workspace = new Workspace();
  await workspace.ok('sandbox', '--generation', 'core', '--detach');
  await workspace.ok('issue', '--as', 'university', '--to', 'student', '--type', 'Diploma', '--set', 'givenName=Ada');
  await workspace.ok('identity', 'create', 'college');
  await app.open(workspace, '/credentials/proxies');
  await app.actAs('university');
  await expect(page.getByRole('region', { name: /^Proxy to/ })).toContainText('Published');
  await page.getByRole('button', { name: 'Change', exact: true }).click();
  const dialog = page.getByRole('dialog').first();
  await dialog.getByLabel('Headers').fill('Cache-Control: no-cache');
  await dialog.getByRole('button', { name: 'Test the address' }).click();
  await dialog.getByRole('button', { name: 'Review' }).click();
  await expect(dialog.getByText('1 credential that names this one could no longer be verified')).toBeInViewport({
    ratio: 1,
  });
  await app.screenshot('core-proxy');
  await page.keyboard.press('Escape');

  await app.goTo('Credentials');
  await page.getByRole('row', { name: /Ada/ }).click();
  await page.getByRole('button', { name: 'Revoke' }).click();
  await app.approve('revoke');
  await expect(page.getByText('Revoked: the published list shows it')).toBeVisible();
  await app.screenshot('core-credentials');

  await app.goTo('Schemas');
  await page
    .getByRole('row', { name: /Diploma/ })
    .first()
    .click();
  await expect(page.getByRole('region', { name: 'Selected schema' })).toContainText('Given name');
  await app.screenshot('core-schemas');

  await app.goTo('Keys');
  await page.getByRole('main').getByText('college').first().click();
  await expect(page.getByText('Not registered.')).toBeVisible();
  await expect(page.getByRole('button', { name: 'Register through another identity' })).toBeHidden();
  await app.screenshot('core-keys');
});
