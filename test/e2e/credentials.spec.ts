import { copyFileSync, mkdirSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { staticHost } from '../support/static-host';
import { Workspace } from '../support/workspace';
import { expect, test } from './support';

async function onCore() {
  const workspace = new Workspace();
  await workspace.ok('sandbox', '--generation', 'core', '--detach');
  return workspace;
}

test('on Core and by keyboard, a credential is issued, presented, suspended and revoked', async ({ app, page }) => {
  const field = (label: string) => page.getByLabel(label, { exact: true });
  await app.open(await onCore(), '/credentials');
  await app.choose(page.getByRole('banner').getByLabel('Acting as'), 'student');
  await app.press('Issue the first');
  await expect(page.getByText('student cannot issue credentials')).toBeVisible();
  await app.press('Act as university');

  await app.type(field('Holder'), 'student');
  await app.type(field('Given name'), 'Zoë <b>');
  await app.type(field('Family name'), 'Müller');
  await app.type(field('EQF level'), '12');
  await app.press('Review');
  await expect(page.getByRole('main').getByRole('alert')).toContainText('eqfLevel must be at most 8');
  await app.screenshot('issue');
  await app.expectAccessible('the form');
  await app.expectFits('the form');
  await app.reload();
  await expect(field('Family name'), 'the draft is kept').toHaveValue('Müller');
  await app.type(field('EQF level'), '7');
  await app.press('Review');
  await expect(app.review).toContainText('Register the proxy');
  await app.approve();

  const pane = page.getByRole('region', { name: 'Selected credential' });
  const row = page.getByRole('row', { name: /Zoë <b> Müller/ });
  await expect(row).toContainText('Active');
  await app.screenshot('credentials');
  await app.expectAccessible('the register');
  await app.expectFits('the register');

  await app.press('Present');
  await app.type(field('Audience'), 'https://employer.example');
  await app.press('Review');
  await app.approve();
  await app.press('Verify it');
  await expect(page.getByRole('region', { name: 'Verdict' }).getByRole('heading')).toHaveText('Valid');
  await page.goBack();
  const signed = page.getByRole('status', { name: 'Signed presentation' });
  const presentation = await app.download(signed.getByRole('button', { name: 'Save' }));
  await app.screenshot('present');
  const verdict = async () => (await app.workspace.run(['verify', presentation.path, '--json'])).records()[0];

  await app.goTo('Proxies');
  await app.press('Change');
  const dialog = page.getByRole('dialog', { name: 'Change the proxy' });
  await app.type(dialog.getByLabel('Headers'), 'Cache-Control: no-cache');
  await app.press('Test the address');
  await app.press('Review');
  await expect(dialog.getByText('1 credential that names this one could no longer be verified')).toBeVisible();
  await page.keyboard.press('Escape');

  await app.goTo('Credentials');
  await app.tabTo(page.getByRole('grid', { name: 'Issued credentials' }));
  await page.keyboard.press('ArrowDown');
  await app.press('Suspend');
  await app.approve();
  await expect(page.getByText('Suspended: the published list shows it')).toBeVisible();
  await app.type(pane.getByLabel('Reason for a change'), 'Issued in error');
  await app.press('Revoke');
  await app.approve('revoke');
  await expect(page.getByText('Revoked: the published list shows it')).toBeVisible();
  await expect(pane).toContainText('Issued in error');
  await expect(row).toContainText('Revoked');
  await expect(pane.getByRole('button', { name: /Resume|Revoke/ })).toHaveCount(0);
  expect((await verdict()).summary).toMatch(/revoked/);
  await app.choose(field('State'), 'Active');
  await expect(page.getByText('No credential matches')).toBeVisible();
  await expect(pane).toBeHidden();
});

test('on Core, a proxy is tested and registered by keyboard, and a CSV file is issued under it', async ({
  app,
  page,
}) => {
  await app.open(await onCore(), '/credentials/schemas');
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
    await app.choose(page.getByRole('banner').getByLabel('Acting as'), 'university');
    await app.goTo('Proxies');
    await app.press('Add a proxy');
    await app.type(dialog.getByLabel('Headers'), 'Cache-Control: no-cache');
    await expect(dialog).toContainText('Headers are public');
    await app.type(dialog.getByLabel('Headers'), ' ');
    await app.type(dialog.getByLabel('Address'), `${host.url}/mistyped`);
    await app.press('Test the address');
    await app.approve();
    await expect(dialog).toContainText('it has no such file');
    await app.screenshot('proxy-failed');
    await app.expectAccessible('the proxy dialog');
    await app.press('Remove');
    await app.press('Remove the status list');
    await expect(page.getByText('Status lists without a proxy')).toBeHidden();
    await app.type(dialog.getByLabel('Address'), host.url);
    await app.press('Test the address');
    await app.approve();

    let saved = 0;
    page.on('download', async (download) => {
      copyFileSync(await download.path(), path.join(folder, download.suggestedFilename()));
      saved++;
    });
    await app.press('Save the files');
    await expect.poll(() => saved).toBe(2);
    await app.press('Test the address');
    await expect(dialog).toContainText('The test passed');
    await app.press('Review');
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
    await expect(page.getByRole('row', { name: /Ada/ })).toContainText('Revoked, not published');
    await app.screenshot('credentials-unpublished');
    await app.goTo('Overview');
    await expect(page.getByRole('heading', { name: '1 status list is not published' })).toBeVisible();
    await app.workspace.ok('status-list', 'export', folder);
    await app.goTo('Proxies');
    await page.getByRole('button', { name: 'Check' }).click();
    await expect(page.getByRole('region', { name: /^Proxy to/ })).toContainText('Published');
  });
});
