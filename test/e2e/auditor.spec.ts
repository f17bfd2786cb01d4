import { readFileSync } from 'node:fs';
import { Workspace } from '../support/workspace';
import { expect, test } from './support';
import { secondBetween } from './support/moments';

// A zone whose day differs from UTC's for most of the day.
test.use({ timezoneId: 'Pacific/Kiritimati' });

test('on Core, by keyboard, an auditor works from one file, with no keys and the sandbox stopped', async ({
  app,
  page,
}) => {
  const operator = new Workspace();
  const file = operator.path('handed-over.trustdesk-snapshot');
  await operator.run(['sandbox', '--generation', 'core', '--detach']);
  const [{ token }] = await operator.ok('issue', '--as', 'university', '--to', 'student', '--type', 'Diploma');
  await operator.ok('sync');
  const before = await secondBetween();
  await operator.ok('sync');
  await operator.ok('revoke', 'ministry', '--as', 'root');
  const [{ signer, network }] = await operator.ok('snapshot', 'export', file, '--as', 'root');
  const [{ did: university }] = await operator.ok('search', 'university');
  await operator.ok('sandbox', 'stop');

  const auditor = new Workspace({ TRUSTDESK_WATCH_SECONDS: '0' });
  const main = page.getByRole('main');
  const dialog = page.getByRole('dialog');
  const result = main.getByRole('status', { name: 'Result' });
  const start = (address: string) => app.open(auditor, address, ['--network', network.baseUrl]);
  async function chooseDate(day: string, time: string) {
    await page.getByRole('button', { name: /^As of/ }).press('Enter');
    await dialog.getByLabel('Date', { exact: true }).fill(day);
    await dialog.getByLabel('Time (UTC)').fill(time);
    await app.press('Show this date');
  }

  await start('/');
  await app.tabTo(page.getByRole('checkbox', { name: 'Audit a registry' }));
  await page.keyboard.press('Space');
  await app.press('Continue');
  await app.press('Open a snapshot');

  await test.step('sees the signer, age and gaps', async () => {
    await app.chooseFiles('Open a snapshot', file);
    const facts = page.getByRole('region', { name: 'Snapshot' });
    await expect(facts).toContainText(signer.did);
    await expect(facts).toContainText('Only the snapshot vouches for it');
    await expect(facts).toContainText(/Gaps\s*None/);
    await app.screenshot('audit-snapshot');
  });

  await test.step('finds the orphaned issuer, also after a reload', async () => {
    await app.press('See its findings');
    await expect(result).toContainText('1 critical finding');
    await app.reload();
    await expect(result).toContainText(/1 critical finding.*in handed-over/);
    await expect(page.getByLabel('The selected finding')).toContainText(university);
    await expect(page.getByLabel('The selected finding')).toContainText('was revoked by');
    await app.screenshot('audit-findings');
    await app.expectAccessible();
    await app.expectFits();
  });

  await test.step('exports a report from which a colleague gets the same result', async () => {
    await app.press('Export the report…');
    await app.choose(dialog.getByLabel('Format'), 'JSON');
    const report = JSON.parse((await app.download('Save')).text());
    const colleague = await new Workspace().run(['audit', '--snapshot', file, '--at', report.at, '--json']);
    expect(colleague.records()).toEqual(report.findings);
    expect(readFileSync(file).length).toBeLessThan(100_000);
  });

  await test.step('compares two dates, of which a time alone is today’s', async () => {
    await app.goTo('Changes');
    const from = page.getByRole('group', { name: 'From' });
    await from.getByLabel('Time (UTC)').fill(before.time);
    await expect(from.getByLabel('Date')).not.toHaveValue('');
    await from.getByLabel('Date').fill(before.day);
    await app.tabTo(page.getByRole('radio', { name: 'Every event' }));
    await page.keyboard.press('ArrowRight');
    await expect(page.getByRole('columnheader')).toHaveText(['Organisation', 'Change', 'What happened']);
    await expect(page.getByRole('grid', { name: 'Changes' }).getByRole('row')).toHaveText([/Change/, /Revoked/]);
    await app.screenshot('audit-compare');
    await app.expectAccessible();
    await app.expectFits();
  });

  await test.step('moves the verdict, the tree and the audit to the earlier date', async () => {
    await app.goTo('Verify');
    await app.type(main.getByRole('textbox').first(), token);
    await expect(main).toContainText('Invalid');
    await chooseDate(before.day, before.time);
    await expect(main.getByText('Valid', { exact: true }).first()).toBeVisible();

    await app.goTo('Organisations');
    await app.type(page.getByLabel('Filter the accreditations'), 'diploma');
    await expect(page.getByRole('grid').getByRole('row')).toHaveText([/Organisation/, /Active/, /Active/]);
    await app.goTo('Audit');
    await expect(page.getByText('Nothing is wrong')).toBeVisible();
  });

  await test.step('keeps the place, the snapshot and an earlier date over a restart', async () => {
    await chooseDate('2010-01-01', '');
    await expect(page.getByText('There is nothing to audit')).toBeVisible();
    await start('/');
    await expect(result).toContainText(/in handed-over.*as of 1 Jan 2010/);
    await expect(page.getByRole('banner')).toContainText(/As of 1 Jan 2010.*Snapshot of.*As of 1 Jan 2010, 23:59 UTC/);
    await expect(main).not.toContainText('History was not captured');
  });
});

test('the Overview tells of what others changed, and a snapshot is exported', async ({ app, page }) => {
  const operator = new Workspace();
  const [{ network }] = await operator.ok('snapshot', 'export', 'first.gz');
  const { url } = await operator.serve(['sandbox']);
  await app.open(new Workspace({ TRUSTDESK_WATCH_SECONDS: '1' }), '/overview', ['--network', url]);
  await expect(page.getByText(network.baseUrl).first()).toBeVisible();
  await app.goTo('Audit');
  await expect(page.getByText('Nothing is wrong')).toBeVisible();
  await app.screenshot('audit-clean');
  await app.goTo('Overview');

  await operator.ok('revoke', 'ministry', '--as', 'root');
  await expect(page.getByRole('heading', { name: '1 change that we did not make' })).toBeVisible({ timeout: 60_000 });
  await expect(page.getByRole('heading', { name: '1 new critical finding' })).toBeVisible({ timeout: 60_000 });
  await app.screenshot('audit-overview');
  await app.expectAccessible();
  await page.getByRole('button', { name: 'Mark these findings as read' }).click();
  await expect(page.getByRole('heading', { name: '1 new critical finding' })).toBeHidden();

  await page.getByRole('link', { name: 'Changes', exact: true }).click();
  await expect(page.getByRole('grid', { name: 'Changes' })).toContainText('Revoked by');
  await app.screenshot('audit-changes');
  await app.goTo('Snapshots');
  await page.getByRole('button', { name: 'Export a snapshot' }).click();
  await app.screenshot('audit-export');
  const saved = await app.download(page.getByRole('dialog').getByRole('button', { name: 'Save' }));
  expect(await operator.ok('compare', 'first.gz', saved.path)).toMatchObject([{ kind: 'revoked' }]);
});
