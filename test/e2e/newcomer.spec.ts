import { writeFileSync } from 'node:fs';
import { Workspace } from '../support/workspace';
import { expect, test } from './support';

test('on Core, by keyboard and by name, an administrator accredits, issues, revokes and sees why a diploma fails', async ({
  app,
  page,
}) => {
  const workspace = new Workspace();
  const main = page.getByRole('main');
  const verdict = page.getByRole('region', { name: 'Verdict' });
  await workspace.run(['sandbox', '--generation', 'core', '--detach']);
  expect(await workspace.ok('sandbox', 'status')).toMatchObject([{ versions: { issuersRegistry: 'core' } }]);

  await app.open(workspace, '/');
  await app.tabTo(page.getByRole('checkbox', { name: 'Govern a trust chain' }));
  await page.keyboard.press('Space');
  await app.press('Continue');

  await app.goTo('Organisations');
  await app.press('Accredit an organisation');
  await app.tabTo(main.getByRole('radio', { name: 'Another organisation' }));
  await page.keyboard.press('ArrowRight');
  await app.type(main.getByLabel('Name', { exact: true }), 'college');
  await app.press('Review the accreditation');
  await app.approve();
  await app.press('Accept as college');
  await app.press('Review and accept');
  await app.approve();

  await app.press('Issue a credential as college');
  await app.type(main.getByRole('combobox', { name: 'Holder' }), 'student');
  await app.press('Review');
  await app.approve();
  await app.press('Verify');
  await expect(verdict).toContainText('Valid');

  await app.choose(page.getByRole('banner').getByLabel('Acting as'), 'ministry');
  await app.find('college');
  await app.press('Revoke…');
  await expect(main).toContainText('1 credential issued from this workspace will fail');
  await app.type(main.getByLabel('Reason'), 'It has closed');
  await app.press('Review the revocation');
  await expect(app.review).toContainText('On this network a revocation is final');
  await app.approve('college');
  await expect(main.getByRole('tabpanel')).toContainText(/^Trusted Issuer.*?Revoked/);

  await app.goTo('Verify');
  await expect(verdict).toContainText(/Invalid.*accreditation was revoked by/);
  await app.screenshot('newcomer-core');

  const result = page.getByRole('region', { name: 'Result' });
  writeFileSync(workspace.path('minutes.txt'), 'The board agreed.\n');
  await app.goTo('Timestamps');
  await app.chooseFiles('Choose files', workspace.path('minutes.txt'));
  await expect(result).toContainText('Not timestamped');
  await app.press('Timestamp 1 file as ministry');
  await app.approve();
  await expect(result.getByText('Timestamped', { exact: true })).toBeVisible();
});
