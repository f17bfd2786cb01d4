import { Workspace } from '../support/workspace';
import { expect, test } from './support';

test('an auditor reads the register and the history, decides on a finding and reproduces the report', async ({
  app,
  page,
}) => {
  const workspace = new Workspace();
  await workspace.ok('revoke', 'ministry', '--as', 'root');
  await app.open(workspace, '/audit?tab=register');
  await expect(page.getByRole('grid', { name: 'Register' })).toContainText('Chain broken');
  await app.screenshot('audit-register');
  await page.getByRole('tab', { name: 'History' }).click();
  await expect(page.getByRole('grid', { name: 'History' })).toContainText('Revoked by');
  await app.screenshot('audit-history');
  await page.getByLabel('Last day (UTC)').fill('1999-12-31');
  await expect(page.getByText('No event is held for those days')).toBeVisible();

  await page.getByRole('tab', { name: 'Findings' }).click();
  await page.getByRole('button', { name: 'Decide' }).click();
  await page.getByRole('dialog').getByLabel('Reason').fill('A new accreditor is sought');
  await page.getByRole('dialog').getByLabel('Decided by').fill('Audit office');
  await page.getByRole('dialog').getByRole('button', { name: 'Save' }).click();
  await expect(page.getByLabel('The selected finding')).toContainText('A new accreditor is sought');

  await workspace.ok('engagement', 'export', 'audit.trustdesk-engagement');
  await app.chooseFiles('Reproduce an audit', workspace.path('audit.trustdesk-engagement'));
  await expect(page.getByRole('tabpanel', { name: 'Reproduced' })).toContainText('identical');
  await expect(page.getByLabel('The selected finding')).toContainText('Audit office');
  await app.screenshot('audit-reproduced');
  await app.expectAccessible();
});
