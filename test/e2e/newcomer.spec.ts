import { writeFileSync } from 'node:fs';
import { Workspace } from '../support/workspace';
import { expect, test, type ConsolePage } from './support';

async function accreditAndRevoke(desk: ConsolePage) {
  const { page } = desk;
  const main = page.getByRole('main');
  const verdict = page.getByRole('region', { name: 'Verdict' });
  const press = (name: string) => main.getByRole('button', { name, exact: true }).click();
  const started = Date.now();

  await desk.goTo('Accredit');
  await main.getByText('A new identity here').click();
  await main.getByLabel('Name').fill('college');
  await press('Review the accreditation');
  await desk.approve();
  await main.getByRole('link', { name: 'Accept as college' }).click();
  await press('Review and accept');
  await desk.approve();

  await press('Issue a credential as college');
  await main.getByRole('combobox', { name: 'Holder' }).fill('student');
  await press('Review');
  await desk.approve();
  await press('Verify');
  await expect(verdict).toContainText('Valid');

  await desk.actAs('ministry');
  await desk.goTo('Revoke');
  await press('Revoke college…');
  await expect(main).toContainText('1 credential issued from this workspace will fail');
  await main.getByLabel('Reason').fill('It has closed');
  await press('Review the revocation');
  await desk.approve('college');

  await desk.goTo('Verify');
  await expect(verdict).toContainText(/Invalid.*accreditation was revoked by/);
  test.info().annotations.push({ type: 'seconds of clicking', description: String((Date.now() - started) / 1000) });
}

test('a newcomer accredits an issuer, sees its diploma verify, revokes it, and sees why the diploma fails', async ({
  desk,
}) => {
  await desk.open(new Workspace());
  await accreditAndRevoke(desk);
  await desk.screenshot('newcomer');
});

test('the same journey runs on Core, and a file is timestamped there', async ({ desk, page }) => {
  const workspace = new Workspace();
  const result = page.getByRole('region', { name: 'Result' });
  writeFileSync(workspace.path('minutes.txt'), 'The board agreed.\n');
  await workspace.run(['sandbox', '--generation', 'core', '--detach']);
  expect(await workspace.ok('sandbox', 'status')).toMatchObject([{ versions: { issuersRegistry: 'core' } }]);
  await desk.open(workspace);

  await accreditAndRevoke(desk);
  await desk.screenshot('newcomer-core');

  await desk.visit('/evidence');
  await desk.chooseFiles('Choose files', workspace.path('minutes.txt'));
  await expect(result).toContainText('Not timestamped');
  await page.getByRole('button', { name: 'Timestamp 1 file as ministry' }).click();
  await desk.approve();
  await expect(result.getByText('Timestamped', { exact: true })).toBeVisible();
  await desk.screenshot('evidence-core');
});
