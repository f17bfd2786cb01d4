import { Workspace } from '../support/workspace';
import { expect, test } from './support';

test('an auditor reads the register and the history, decides on a finding and reproduces the report', async ({
  app,
  page,
}) => {
  const workspace = new Workspace();
  await workspace.ok('revoke', 'ministry', '--as', 'root');
  await app.open(workspace, '/audit/register');
  await expect(page.getByRole('grid', { name: 'Register' })).toContainText('Chain broken');
  await app.screenshot('audit-register');
  await page.getByLabel('Filter the register').fill('chain broken');
  await expect(page.getByRole('grid', { name: 'Register' }).getByRole('row')).toHaveText([/State/, /^university/]);
  await app.press('Export the register…');
  const register = (await app.download('Save')).text();
  expect(register).toContain('<strong>university');
  expect(register).not.toContain('<strong>ministry');

  await app.goTo('Changes');
  await expect(page.getByRole('grid', { name: 'Changes' })).toContainText('Revoked by');
  await app.screenshot('audit-history');
  await page.getByLabel('Filter the changes').fill('ministry revoked');
  await expect(page.getByText('1 change', { exact: true })).toBeVisible();
  expect((await app.download('Export as CSV')).text().trim().split('\r\n')).toEqual([
    expect.stringContaining('Organisation,Organisation (DID)'),
    expect.stringMatching(/Z,ministry,did:ebsi:\w+,Revoked/),
  ]);
  await page.getByRole('group', { name: 'To', exact: true }).getByLabel('Date').fill('1999-12-31');
  await app.press('Clear the filter');
  await expect(page.getByText('No event is held for that time')).toBeVisible();

  await app.goTo('Audit');
  await page.getByRole('button', { name: 'Decide' }).click();
  await page.getByRole('dialog').getByLabel('Reason').fill('A new accreditor is sought');
  await page.getByRole('dialog').getByLabel('Decided by').fill('Audit office');
  await page.getByRole('dialog').getByRole('button', { name: 'Save' }).click();
  await expect(page.getByLabel('The selected finding')).toContainText('A new accreditor is sought');

  await workspace.ok('engagement', 'export', 'audit.trustdesk-engagement');
  await app.chooseFiles('Reproduce an audit', workspace.path('audit.trustdesk-engagement'));
  await expect(page.getByText('The report is identical')).toBeVisible();
  await expect(page.getByLabel('The selected finding')).toContainText('Audit office');
  await app.screenshot('audit-reproduced');
  await app.expectAccessible();
});
