import { readdirSync, writeFileSync } from 'node:fs';
import { Workspace } from '../support/workspace';
import { expect, test } from './support';

const day = (days: number) => new Date(Date.now() + days * 86_400_000).toISOString().slice(0, 10);

test('an office finds its organisations by name, renews them in a campaign, and renames one', async ({ app, page }) => {
  test.slow();
  const office = new Workspace();
  const [firstDay, lastDay] = [day(0), day(10)];
  await office.ok('identity', 'create', 'abo');
  const rows = [
    'Legal name;Register number;DID;Role;Type;End date;Email;Region',
    `Åbo Akademi;0246312-1;abo;ti;Diploma;${lastDay};office@abo.example;Turku`,
    'New Academy;;;ti;Diploma;;;',
  ];
  writeFileSync(office.path('office.csv'), rows.join('\n'));
  await office.ok('apply', 'office.csv', '--as', 'ministry');
  await office.ok('accept', `invitations/${readdirSync(office.path('invitations'))[0]}`);

  await app.open(office, '/overview');
  await app.actAs('ministry');
  const due = page.locator('[data-attention]', { hasText: 'that we granted' });
  await expect(due).toContainText('Åbo Akademi');
  await app.screenshot('attention');
  await due.getByRole('link', { name: 'Renew' }).click();
  await expect(page.getByRole('dialog')).toContainText('1 accreditation is due');
  await app.screenshot('campaign-start');
  await page.getByRole('button', { name: 'Review', exact: true }).click();
  await app.approve();
  await page.getByRole('button', { name: 'Record a reminder' }).click();
  await expect(page.getByText('Recorded 1 reminder')).toBeVisible();
  // Midnight may have passed since the test began.
  await expect(page.getByRole('grid', { name: 'Organisations in the campaign' })).toContainText(
    new RegExp(`Åbo AkademiWaiting${lastDay}(${firstDay}|${day(0)})`),
  );
  expect((await app.download('Save the chase list')).text()).toContain('office@abo.example');
  expect((await app.download('Save 1 message')).text()).toContain('To: office@abo.example');
  await app.screenshot('campaign');
  await app.expectAccessible();
  await app.expectFits();

  await app.goTo('Directory');
  await expect(page.getByRole('row', { name: /New Academy/ })).toContainText('awaits its DID');
  await page.getByRole('row', { name: /Åbo Akademi/ }).click();
  await page.getByRole('button', { name: 'Change…' }).click();
  await page.getByLabel('Phone').fill('555 0100');
  await page.getByRole('button', { name: 'Save', exact: true }).click();
  await expect(page.getByRole('row', { name: /Åbo Akademi/ })).toContainText('555 0100');
  await app.screenshot('directory');
  await app.expectAccessible();
  await app.expectFits();

  await page.getByRole('link', { name: 'Åbo Akademi' }).click();
  await expect(page.getByRole('heading', { level: 1 })).toHaveText('Åbo Akademi');
  await expect(page.getByText('Vouched for by ministry.', { exact: true })).toBeVisible();
  await app.screenshot('organisation-named');
  await page.getByRole('button', { name: 'Rename…' }).click();
  await page.getByLabel('Registered as').fill('Åbo University');
  await page.getByRole('button', { name: 'Review', exact: true }).click();
  await expect(app.review).toContainText(/becomes public.*Åbo University/);
  await app.approve();
  await expect(page.getByText('"Åbo University", register:0246312-1')).toBeVisible();
});
