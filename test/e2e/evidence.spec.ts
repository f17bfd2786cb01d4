import { writeFileSync } from 'node:fs';
import { CORE_VERSIONS } from '@shared/network';
import { startSandbox } from '../support/sandbox';
import { Workspace } from '../support/workspace';
import { expect, test } from './support';

test.describe.configure({ mode: 'serial' });

let workspace: Workspace;

test.beforeAll(async () => {
  workspace = new Workspace();
  await workspace.ok('sync');
});

function fileOf(name: string, text: string) {
  writeFileSync(workspace.path(name), text);
  return workspace.path(name);
}

test('timestamps a file, finds it again, and does not find a changed copy', async ({ app, page }) => {
  const result = page.getByRole('region', { name: 'Result' });
  await app.open(workspace, '/audit/timestamps');
  await app.actAs('ministry');
  await app.chooseFiles('Choose files', fileOf('minutes.txt', 'The board agreed.\n'));
  await expect(result).toContainText('Not timestamped');
  await page.getByLabel('Public note').fill('<b>Board</b> meeting');
  await app.screenshot('evidence-absent');
  await page.getByRole('button', { name: 'Timestamp 1 file as ministry' }).click();
  await expect(app.review).toContainText('public for good');
  await app.approve();
  await expect(result.getByText('Timestamped', { exact: true })).toBeVisible();

  await app.actAs('university');
  await app.chooseFiles('Choose files', fileOf('renamed.txt', 'The board agreed.\n'));
  await expect(result).toContainText('renamed.txt');
  await expect(result).toContainText('ministry');
  await expect(result).toContainText('<b>Board</b> meeting');

  await app.chooseFiles('Choose files', [workspace.path('minutes.txt'), fileOf('changed.txt', 'The board agreed!\n')]);
  const checked = page.getByRole('grid', { name: 'Checked files' });
  await expect(checked.getByRole('row', { name: /changed.txt/ })).toContainText('Not timestamped');
  await expect(checked.getByRole('row', { name: /minutes.txt/ })).not.toContainText('Not');
  await page.getByRole('grid', { name: 'Timestamps' }).getByText('minutes.txt').click();
  await app.screenshot('evidence-files');
  await app.expectAccessible();
  await app.expectFits();
});

test('keeps a case file about an accreditation between two identities', async ({ app, page }) => {
  const [{ did }] = await workspace.ok('identity', 'export', 'university');
  const form = (name: string) => page.getByRole('dialog', { name, exact: true });
  const timeline = page.getByRole('region', { name: 'Timeline' });
  const access = page.getByRole('region', { name: 'Access' });
  await app.open(workspace, `/organisations/${did}`);
  await app.actAs('ministry');
  await page.getByRole('button', { name: 'Open a case file…' }).click();
  await form('Open a case file').getByLabel('Title').fill('Review 2027');
  await expect(form('Open a case file')).toContainText('ministry may not open case files yet');
  await app.screenshot('evidence-open-case');
  await page.getByRole('button', { name: 'Allow as support-office' }).click();
  await app.approve();
  await form('Open a case file').getByRole('button', { name: 'Review' }).click();
  await expect(app.review).toContainText('Anyone can read this, for good');
  await app.screenshot('evidence-review');
  await app.approve();
  await expect(timeline.getByRole('listitem')).toHaveText([/Invited as TI/, /accepted.*The registry confirms it/]);

  await app.actAs('university');
  await expect(timeline.getByRole('button', { name: 'Add an event' })).toBeHidden();
  await app.actAs('ministry');
  await access.getByRole('button', { name: 'Grant access' }).click();
  await form('Grant access').getByLabel('To', { exact: true }).fill('univ');
  await app.press('university');
  await form('Grant access').getByRole('button', { name: 'Review' }).click();
  await app.approve();
  await expect(access.getByRole('listitem')).toHaveText([/ministry.*Creator/, /university.*May write/]);

  await app.actAs('university');
  await timeline.getByRole('button', { name: 'Add an event' }).click();
  await form('Add an event').getByLabel('Title').fill('Self-assessment sent');
  await form('Add an event').getByLabel('Text').fill('It covers both campuses.');
  await app.chooseFiles('Refer to a file', fileOf('assessment.txt', 'All is well.'));
  await expect(form('Add an event')).toContainText('assessment.txt');
  await app.screenshot('evidence-event');
  await form('Add an event').getByRole('button', { name: 'Review' }).click();
  await app.approve();
  await expect(timeline.getByRole('listitem').last()).toHaveText(/Self-assessment sent.*SHA-256.*university/);

  await workspace.ok('revoke', 'university', '--as', 'ministry');
  await app.actAs('ministry');
  await page.getByRole('button', { name: 'Refresh' }).click();
  await expect(timeline).toContainText('1 decision is not recorded yet');
  await app.screenshot('evidence-case');
  await app.expectAccessible();
  await app.expectFits();
  await timeline.getByRole('button', { name: 'Record decisions' }).click();
  await app.approve();
  await expect(timeline.getByRole('listitem').last()).toContainText('Accreditation revoked');
  await access.getByRole('button', { name: 'Revoke' }).click();
  await app.approve();
  await expect(access.getByRole('listitem')).toHaveCount(1);
});

test("shows a record's versions and owners", async ({ app, page }) => {
  const submit = (name: string) =>
    page.getByRole('dialog', { name, exact: true }).getByRole('button', { name: 'Review' }).click();
  await app.open(workspace, '/audit/records');
  await app.actAs('ministry');
  await page.getByRole('button', { name: 'Start a record' }).click();
  await app.chooseFiles('Choose files', fileOf('rules-1.txt', 'First'));
  await page.getByLabel('Public title').fill('Rules of procedure');
  await submit('Start a record');
  await app.approve();
  await page.getByRole('button', { name: 'Add an owner' }).click();
  await page.getByLabel('Owner', { exact: true }).fill('root');
  await submit('Add an owner');
  await app.approve();

  await app.actAs('root');
  await page.getByRole('button', { name: 'Add a version' }).click();
  await app.chooseFiles('Choose files', fileOf('rules-2.txt', 'Second'));
  await page.getByLabel('Public note').fill('Article 4 is new');
  await submit('Add a version');
  await app.approve();
  const items = (name: string) => page.getByRole('region', { name }).getByRole('listitem');
  await expect(items('Versions')).toHaveText([/Version 1.*rules-2.txt.*Article 4/, /Version 0.*rules-1.txt/]);
  await expect(items('Owners')).toHaveText([/ministry/, /root/]);
  await app.screenshot('evidence-record');
  await app.expectAccessible();
  await app.expectFits();
  await app.goTo('Hash algorithms');
  await expect(page.getByRole('row', { name: /sha2-256/ })).toContainText('Active');
  await app.screenshot('evidence-algorithms');
});

test('anchors a snapshot, a report and the journal, and shows the anchors where they are used', async ({
  app,
  page,
}) => {
  async function saveAndAnchor(button: string) {
    await app.press(button);
    await page.getByLabel('Then anchor it').check();
    const saved = await app.download('Save');
    await app.approve();
    return saved;
  }
  await app.open(workspace, '/audit/snapshots');
  await app.actAs('ministry');
  const snapshot = await saveAndAnchor('Export a snapshot…');
  await app.goTo('Audit');
  const report = await saveAndAnchor('Export the report…');
  await app.visit('/activity?do=journal');
  await app.press('Anchor the journal');
  await app.approve();
  await app.press('Check the journal');
  await expect(page.getByRole('dialog')).toContainText('was anchored on the ledger');
  await page.keyboard.press('Escape');

  await app.goTo('Timestamps');
  await page.getByRole('radio', { name: 'Anchors' }).check();
  await expect(page.getByRole('grid', { name: 'Timestamps' }).getByRole('row', { name: /ministry/ })).toHaveCount(3);
  await app.screenshot('evidence-anchors');
  await app.expectAccessible();
  await app.expectFits();
  expect(await workspace.ok('timestamp', 'check', report.path)).toMatchObject([{ timestamp: { anchor: 'report' } }]);

  await app.goTo('Snapshots');
  await app.chooseFiles('Open a snapshot', snapshot.path);
  await expect(page.getByRole('region', { name: 'Snapshot' })).toContainText(/Anchored.*by\s*ministry/);
  await app.screenshot('evidence-snapshot');
});

test('shows the fee on Core, names a balance that is too low, and timestamps once it is funded', async ({
  app,
  page,
}) => {
  const sandbox = await startSandbox(new Workspace(), { versions: CORE_VERSIONS });
  await sandbox.workspace.ok('sync');
  await sandbox.faults({ gasPriceWei: 1e9, startingBalanceWei: 0, blockPeriodMs: 10 });
  await app.open(sandbox.workspace, '/audit/timestamps');
  await app.actAs('ministry');
  await app.chooseFiles('Choose files', fileOf('decision.txt', 'It was decided.\n'));
  const ask = () => page.getByRole('button', { name: 'Timestamp 1 file as ministry' }).click();
  await ask();
  await expect(app.review).toContainText(/About 0\.\d+ coins/);
  await expect(app.review).toContainText('The balance of ministry is too low');
  await app.screenshot('review-fee');
  await app.review.getByRole('button', { name: 'Cancel' }).click();

  await sandbox.faults({ gasPriceWei: 1e9, startingBalanceWei: 9e15, blockPeriodMs: 10 });
  await ask();
  await expect(app.review).toContainText(/About 0\.\d+ coins/);
  await expect(app.review).not.toContainText('too low');
  await app.approve();
  await expect(page.getByRole('region', { name: 'Result' }).getByText('Timestamped', { exact: true })).toBeVisible();
});
