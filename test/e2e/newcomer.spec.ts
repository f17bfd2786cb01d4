import { writeFileSync } from 'node:fs';
import { Workspace } from '../support/workspace';
import { expect, test, type ConsolePage } from './support';

async function accreditAndRevoke(app: ConsolePage) {
  const { page } = app;
  const main = page.getByRole('main');
  const verdict = page.getByRole('region', { name: 'Verdict' });
  const press = (name: string) => main.getByRole('button', { name, exact: true }).click();
  const started = Date.now();

  await app.goTo('Accredit');
  await main.getByText('A new identity here').click();
  await main.getByLabel('Name').fill('college');
  await press('Review the accreditation');
  await app.approve();
  await main.getByRole('link', { name: 'Accept as college' }).click();
  await press('Review and accept');
  await app.approve();

  await press('Issue a credential as college');
  await main.getByRole('combobox', { name: 'Holder' }).fill('student');
  await press('Review');
  await app.approve();
  await press('Verify');
  await expect(verdict).toContainText('Valid');

  await app.actAs('ministry');
  await app.goTo('Revoke');
  await press('Revoke college…');
  await expect(main).toContainText('1 credential issued from this workspace will fail');
  await main.getByLabel('Reason').fill('It has closed');
  await press('Review the revocation');
  await app.approve('college');

  await app.goTo('Verify');
  await expect(verdict).toContainText(/Invalid.*accreditation was revoked by/);
  test.info().annotations.push({ type: 'seconds of clicking', description: String((Date.now() - started) / 1000) });
}

test('a newcomer accredits an issuer, sees its diploma verify, revokes it, and sees why the diploma fails', async ({
  app,
}) => {
  await app.open(new Workspace());
  await accreditAndRevoke(app);
  await app.screenshot('newcomer');
});

test('the same journey runs on Core, and a file is timestamped there', async ({ app, page }) => {
  const workspace = new Workspace();
  const result = page.getByRole('region', { name: 'Result' });
  writeFileSync(workspace.path('minutes.txt'), 'The board agreed.\n');
  await workspace.run(['sandbox', '--generation', 'core', '--detach']);
  expect(await workspace.ok('sandbox', 'status')).toMatchObject([{ versions: { issuersRegistry: 'core' } }]);
  await app.open(workspace);

  await accreditAndRevoke(app);
  await app.screenshot('newcomer-core');

  await app.visit('/audit/evidence');
  await app.chooseFiles('Choose files', workspace.path('minutes.txt'));
  await expect(result).toContainText('Not timestamped');
  await page.getByRole('button', { name: 'Timestamp 1 file as ministry' }).click();
  await app.approve();
  await expect(result.getByText('Timestamped', { exact: true })).toBeVisible();
  await app.screenshot('evidence-core');
});
