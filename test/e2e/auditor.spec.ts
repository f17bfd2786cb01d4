import { readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { Workspace } from '../support/workspace';
import { expect, test } from './support';

/** A whole second that lies between what came before and what follows, as the date picker takes it. */
async function secondBetween() {
  await sleep(1000 - (Date.now() % 1000));
  const [, day, time] = /^(.{10})T(.{8})/.exec(new Date(Date.now() + 5).toISOString())!;
  await sleep(20);
  return { day: day!, time: time!.replace(/:00$/, '') };
}

test('an auditor works from one file, with no keys and the sandbox stopped', async ({ app, page }) => {
  const operator = new Workspace();
  const file = operator.path('handed-over.trustdesk-snapshot');
  const [{ token }] = await operator.ok('issue', '--as', 'university', '--to', 'student', '--type', 'Diploma');
  await operator.ok('sync');
  const before = await secondBetween();
  await operator.ok('sync');
  await operator.ok('revoke', 'ministry', '--as', 'root');
  const [{ signer, network }] = await operator.ok('snapshot', 'export', file, '--as', 'root');
  const [{ did: university }] = await operator.ok('search', 'university');
  await operator.ok('sandbox', 'stop');

  const auditor = new Workspace({ TRUSTDESK_WATCH_SECONDS: '0' });
  await app.open(auditor, '/audit', ['--network', network.baseUrl]);
  await expect(page.getByText('Nothing is mirrored yet')).toBeVisible();

  await test.step('sees the signer, age and gaps', async () => {
    await app.chooseFiles('Open a snapshot', file);
    const facts = page.getByRole('tabpanel', { name: 'Snapshot' });
    await expect(facts).toContainText(signer.did);
    await expect(facts).toContainText('Only the snapshot vouches for it');
    await expect(facts).toContainText(/Gaps\s*None/);
    await app.screenshot('audit-snapshot');
  });

  await test.step('finds the orphaned issuer', async () => {
    await page.getByRole('tab', { name: 'Findings' }).click();
    await expect(page.getByText('1 critical finding')).toBeVisible();
    await expect(page.getByLabel('The selected finding')).toContainText(university);
    await expect(page.getByLabel('The selected finding')).toContainText(`was revoked by ${signer.did}`);
    await app.screenshot('audit-findings');
    await app.expectAccessible();
    await app.expectFits();
  });

  await test.step('exports a report from which a colleague gets the same result', async () => {
    expect((await app.download('HTML report')).text()).toContain('Live below a revoked accreditation');
    const report = JSON.parse((await app.download('JSON report')).text());
    const colleague = await new Workspace().run(['audit', '--snapshot', file, '--at', report.at, '--json']);
    expect(colleague.records()).toEqual(report.findings);
    expect(readFileSync(file).length).toBeLessThan(100_000);
  });

  await test.step('compares two dates', async () => {
    await page.getByRole('tab', { name: 'Compare' }).click();
    await page.getByRole('group', { name: 'From' }).getByLabel('Date').fill(before.day);
    await page.getByRole('group', { name: 'From' }).getByLabel('Time (UTC)').fill(before.time);
    await page.getByRole('button', { name: 'Compare', exact: true }).click();
    await expect(page.getByRole('grid', { name: 'Differences' }).getByRole('row')).toHaveText([/Change/, /Revoked/]);
    await app.screenshot('audit-compare');
    await app.expectAccessible();
    await app.expectFits();
  });

  await test.step('moves the verdict, the tree and the audit to the earlier date', async () => {
    await app.goTo('Verify');
    await page.getByRole('main').getByRole('textbox').first().fill(token);
    await expect(page.getByRole('main')).toContainText('Invalid');

    await page.getByRole('button', { name: /^As of/ }).click();
    await page.getByRole('dialog').getByLabel('Date', { exact: true }).fill(before.day);
    await page.getByRole('dialog').getByLabel('Time (UTC)').fill(before.time);
    await page.getByRole('button', { name: 'Show this date' }).click();
    await expect(page.getByRole('main').getByText('Valid', { exact: true }).first()).toBeVisible();

    await app.goTo('Organisations');
    await page.getByLabel('Filter by name, DID or type').fill('diploma');
    await expect(page.getByRole('grid').getByRole('row')).toHaveText([/Organisation/, /Active/, /Active/]);
    await app.goTo('Audit');
    await expect(page.getByText('Nothing is wrong')).toBeVisible();
  });

  await test.step('sees the registry of a time before the first sync', async () => {
    await page.getByRole('button', { name: /^As of/ }).click();
    await page.getByRole('dialog').getByLabel('Date', { exact: true }).fill('2020-01-01');
    await page.getByRole('button', { name: 'Show this date' }).click();
    await expect(page.getByText('Nothing is wrong')).toBeVisible();
    await expect(page.getByRole('tabpanel')).not.toContainText('History was not captured');
  });
});

test('the Overview tells of what others changed, and a snapshot is exported', async ({ app, page }) => {
  const operator = new Workspace();
  const [{ network }] = await operator.ok('snapshot', 'export', 'first.gz');
  const { url } = await operator.serve(['sandbox']);
  await app.open(new Workspace({ TRUSTDESK_WATCH_SECONDS: '1' }), '/overview', ['--network', url]);
  await expect(page.getByText(network.baseUrl).first()).toBeVisible();
  await app.goTo('Audit');
  await expect(page.getByText('Nothing is wrong')).toBeVisible({ timeout: 30_000 });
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
  await page.getByRole('button', { name: 'Export a snapshot' }).click();
  await app.screenshot('audit-export');
  const saved = await app.download(page.getByRole('dialog').getByRole('button', { name: 'Save' }));
  expect(await operator.ok('compare', 'first.gz', saved.path)).toMatchObject([{ kind: 'revoked' }]);
});
