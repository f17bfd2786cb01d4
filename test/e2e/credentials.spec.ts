import { copyFileSync, mkdirSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { staticHost } from '../support/static-host';
import { Workspace } from '../support/workspace';
import { expect, test } from './support';

test('a credential is issued from its schema’s form, presented, suspended and revoked', async ({ desk, page }) => {
  await desk.open(new Workspace(), '/credentials');
  await desk.actAs('student');
  await page.getByRole('link', { name: 'Issue the first' }).click();
  await expect(page.getByText('student cannot issue credentials')).toBeVisible();
  await page.getByRole('button', { name: 'Act as university' }).click();

  await page.getByLabel('Holder', { exact: true }).fill('student');
  await page.getByLabel('Given name').fill('Zoë <b>');
  await page.getByLabel('Family name').fill('Müller');
  await page.getByLabel('Awarded on').fill('2024-07-01');
  await page.getByLabel('EQF level').fill('12');
  await page.getByRole('button', { name: 'Review' }).click();
  await expect(page.getByRole('main').getByRole('alert')).toContainText('eqfLevel must be <= 8');
  await desk.screenshot('issue');
  await desk.expectAccessible('the form');
  await desk.expectFits('the form');
  await page.getByLabel('EQF level').fill('7');
  await page.getByRole('button', { name: 'Review' }).click();
  await expect(desk.review).toContainText('Register the proxy');
  await desk.screenshot('issue-review');
  await desk.approve();

  const pane = page.getByRole('region', { name: 'Selected credential' });
  await expect(page.getByRole('row', { name: /Zoë <b> Müller/ })).toContainText('Active');
  await desk.screenshot('credentials');
  await desk.expectAccessible('the register');
  await desk.expectFits('the register');

  await pane.getByRole('link', { name: 'Present' }).click();
  await page.getByLabel('Audience').fill('https://employer.example');
  await expect(page.getByLabel('Credentials', { exact: true })).toHaveValue(/^ey/);
  await page.getByRole('button', { name: 'Review' }).click();
  await desk.approve();
  const presentation = await desk.download(
    page.getByRole('region', { name: 'Signed presentation' }).getByRole('button', { name: 'Save' }),
  );
  await desk.screenshot('present');
  const verdict = async () => (await desk.workspace.run(['verify', presentation.path, '--json'])).records()[0];
  expect((await verdict()).verdict).toBe('valid');

  await desk.goTo('Credentials');
  await page.getByRole('row', { name: /Müller/ }).click();
  await pane.getByRole('button', { name: 'Suspend' }).click();
  await desk.approve();
  await expect(page.getByText('Suspended: the published list shows it')).toBeVisible();
  expect((await verdict()).summary).toMatch(/suspended/);
  await pane.getByLabel('Reason for a change').fill('Issued in error');
  await desk.screenshot('credentials-reason');
  await pane.getByRole('button', { name: 'Revoke' }).click();
  await desk.approve('revoke');
  await expect(pane).toContainText('Issued in error');
  await expect(page.getByRole('row', { name: /Müller/ })).toContainText('Revoked');
  await expect(pane.getByRole('button', { name: /Resume|Revoke/ })).toHaveCount(0);
  expect((await verdict()).summary).toMatch(/revoked/);
});

test('a schema is registered, and a proxy is tested before a CSV file is issued under it', async ({ desk, page }) => {
  await desk.open(new Workspace(), '/schemas');
  const dialog = page.getByRole('dialog').first();
  const folder = desk.workspace.path('public');
  mkdirSync(folder);
  const host = await staticHost(desk.workspace, folder);

  await test.step('schema', async () => {
    const subject = { required: ['number'], properties: { number: { title: 'Card number', type: 'string' } } };
    await page.getByRole('button', { name: 'Register a schema' }).click();
    await dialog
      .getByLabel('Schema', { exact: true })
      .fill(JSON.stringify({ title: 'Student card', properties: { credentialSubject: subject } }));
    await dialog.getByRole('button', { name: 'Review' }).click();
    await desk.approve();
    await expect(page.getByRole('region', { name: 'Selected schema' })).toContainText('Card number');
    await expect(page.getByRole('row', { name: /Student card/ })).toBeVisible();
    await desk.screenshot('schemas');
  });

  await test.step('proxy', async () => {
    await desk.actAs('university');
    await desk.goTo('Proxies');
    await page.getByRole('button', { name: 'Add a proxy' }).click();
    await dialog.getByLabel('Address').fill(host.url);
    await dialog.getByLabel('Headers').fill('Cache-Control: no-cache');
    await expect(dialog).toContainText('Headers are public');
    await dialog.getByLabel('Headers').fill('');
    await dialog.getByRole('button', { name: 'Test the address' }).click();
    await desk.approve();
    await expect(dialog).toContainText('it has no such file');
    await desk.screenshot('proxy-failed');
    await desk.expectAccessible('the proxy dialog');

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
    await desk.approve();
    await expect(page.getByRole('region', { name: /^Proxy to/ })).toContainText(/Passed.*Published/s);
    await desk.screenshot('proxies');
    await desk.expectFits();
  });

  await test.step('CSV', async () => {
    const file = desk.workspace.path('class.csv');
    await desk.visit('/issue?from=csv');
    writeFileSync(file, 'did;Given name;EQF level\r\nstudent;Ada;7\r\nnobody;Bo;6\r\nroot;Cy;high\r\n');
    await desk.chooseFiles('Choose a CSV file', file);
    await page.getByRole('button', { name: 'Review' }).click();
    await expect(page.getByRole('region', { name: 'Rows that cannot be used' })).toContainText(
      /Line 3.*nobody.*Line 4.*not a number/s,
    );
    await desk.screenshot('issue-csv');
    writeFileSync(file, 'did;Given name;EQF level\r\nstudent;Ada;7\r\nroot;Cy;6\r\n');
    await desk.chooseFiles('Choose a CSV file', file);
    await expect(page.getByRole('region', { name: 'Rows that cannot be used' })).toBeHidden();
    await page.getByRole('button', { name: 'Review' }).click();
    await desk.approve();
    await expect(page.getByRole('main').getByText('2 credentials', { exact: true })).toBeVisible();
  });

  await test.step('a revocation waits for the static files', async () => {
    await page.getByRole('row', { name: /Ada/ }).click();
    await page.getByRole('button', { name: 'Revoke' }).click();
    await desk.approve('revoke');
    await expect(page.getByRole('row', { name: /Ada/ })).toContainText('Not yet published');
    await desk.screenshot('credentials-unpublished');
    await desk.goTo('Overview');
    await expect(page.getByRole('heading', { name: '1 status list is not published' })).toBeVisible();
    await desk.workspace.ok('status-list', 'export', folder);
    await desk.goTo('Proxies');
    await page.getByRole('button', { name: 'Check' }).click();
    await expect(page.getByRole('region', { name: /^Proxy to/ })).toContainText('Published');
  });
});

test('on Core, a proxy that a credential names cannot be changed, and the credential is revoked', async ({
  desk,
  page,
}) => {
  const workspace = new Workspace();
  await workspace.ok('sandbox', '--generation', 'core', '--detach');
  await workspace.ok('issue', '--as', 'university', '--to', 'student', '--type', 'Diploma', '--set', 'givenName=Ada');
  await workspace.ok('identity', 'create', 'college');
  await desk.open(workspace, '/proxies');
  await desk.actAs('university');
  await expect(page.getByRole('region', { name: /^Proxy to/ })).toContainText('Published');
  await page.getByRole('button', { name: 'Change', exact: true }).click();
  const dialog = page.getByRole('dialog').first();
  await dialog.getByLabel('Headers').fill('Cache-Control: no-cache');
  await dialog.getByRole('button', { name: 'Test the address' }).click();
  await dialog.getByRole('button', { name: 'Review' }).click();
  await expect(dialog.getByText('1 credential that names this one could no longer be verified')).toBeInViewport({
    ratio: 1,
  });
  await desk.screenshot('core-proxy');
  await page.keyboard.press('Escape');

  await desk.goTo('Credentials');
  await page.getByRole('row', { name: /Ada/ }).click();
  await page.getByRole('button', { name: 'Revoke' }).click();
  await desk.approve('revoke');
  await expect(page.getByText('Revoked: the published list shows it')).toBeVisible();
  await desk.screenshot('core-credentials');

  await desk.goTo('Schemas');
  await page
    .getByRole('row', { name: /Diploma/ })
    .first()
    .click();
  await expect(page.getByRole('region', { name: 'Selected schema' })).toContainText('Given name');
  await desk.screenshot('core-schemas');

  await desk.goTo('Keys');
  await page.getByRole('main').getByText('college').first().click();
  await expect(page.getByText('Not registered.')).toBeVisible();
  await expect(page.getByRole('button', { name: 'Register through another identity' })).toBeHidden();
  await desk.screenshot('core-keys');
});
