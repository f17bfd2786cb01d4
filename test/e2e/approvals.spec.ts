import { readFileSync, writeFileSync } from 'node:fs';
import { startSandbox } from '../support/sandbox';
import { Workspace } from '../support/workspace';
import { expect, test } from './support';

test('two people on two computers revoke, and one cannot', async ({ app, page }) => {
  test.setTimeout(240_000);
  const { workspace: office, baseUrl } = await startSandbox();
  const home = new Workspace();
  const network = ['--network', baseUrl];
  const button = (name: string) => page.getByRole('main').getByRole('button', { name, exact: true });
  await office.ok('identity', 'create', 'alice', '--method', 'key');
  await home.ok('identity', 'create', 'bob', '--method', 'key', ...network);
  await home.ok('identity', 'export', 'bob', '--out', 'bob.json', ...network);

  await office.run(['backup', 'create', 'early.tdbackup'], { env: { TRUSTDESK_BACKUP_PASSPHRASE: 'long enough' } });

  await app.open(office, '/settings/team');
  await page.getByLabel("A person's card, DID or name").fill('alice');
  await button('Add').click();
  await app.approve();
  await app.chooseFiles('Add from a card', home.path('bob.json'));
  await app.approve();
  await page.getByLabel('Needs').selectOption({ label: '2 approvals' });
  await button('Change the rule').click();
  await expect(app.review).toContainText('The ledger knows nothing of this rule');
  await app.approve();
  await expect(page.getByRole('row', { name: /^Revoking accreditations/ })).toContainText('2 approvals');
  await expect(button('Replace the keys')).toBeVisible();
  await app.screenshot('approvals-team');
  await app.expectAccessible();

  const [{ did }] = await office.ok('identity', 'show', 'university');
  await app.visit(`/organisations/${did}/revoke`);
  await page.getByLabel('Reason').fill('Closed');
  await page
    .getByRole('main')
    .getByRole('button', { name: /^Review/ })
    .click();
  await expect(app.review).toContainText('This needs 2 approvals from the team of ministry');
  await expect(app.review.getByRole('button', { name: 'Approve and sign' })).toBeHidden();
  await app.screenshot('approvals-propose');
  await app.review.getByRole('button', { name: 'Propose as alice' }).click();
  await expect(page.getByRole('row', { name: /Revoke university/ })).toContainText('Needs 1 more approval');
  await expect(button('Execute')).toBeHidden();
  writeFileSync(home.path('mail.json'), (await app.download('Save the file')).text());

  await app.open(home, '/inbox', network);
  await app.chooseFiles('Open a proposal', home.path('mail.json'));
  await expect(page.getByRole('main')).toContainText('1 organisation loses trust');
  await app.screenshot('approvals-read');
  await app.expectAccessible();
  await app.expectFits();
  await button('Approve as bob').click();
  await expect(page.getByRole('main')).toContainText('send it back to alice');
  const reply = await app.download('Save the file');

  await app.open(office, '/inbox');
  await app.chooseFiles('Open a proposal', reply.path);
  await button('Execute').click();
  await app.approve('university');
  await expect(page.getByRole('row', { name: /Revoke university/ })).toContainText('Executed');
  await app.goTo('Organisations');
  await expect(page.getByRole('row', { name: /^university/ })).toContainText('Revoked');

  await home.ok('office', 'add', (await office.ok('identity', 'show', 'alice'))[0].did, ...network);
  await home.ok('annotate', did, '--name', 'Old University', ...network);
  await office.ok('annotate', did, '--name', 'The University');
  await home.ok('office', 'export', 'bob.tdoffice', '--as', 'bob', ...network);
  await app.visit('/settings/team');
  // No test can answer the system's folder dialog, so the page gets a real folder of the browser's own.
  await page.evaluate(
    async (text) => {
      const folder = await navigator.storage.getDirectory();
      const writer = await (await folder.getFileHandle('bob.tdoffice', { create: true })).createWritable();
      await writer.write(text).then(() => writer.close());
      Object.assign(window, { showDirectoryPicker: async () => folder });
    },
    readFileSync(home.path('bob.tdoffice'), 'utf8'),
  );
  await button('Sync a shared folder').click();
  await expect(page.getByRole('main')).toContainText('bob.tdoffice, from bob');
  await expect(page.getByRole('main')).toContainText('It was changed in two places');
  await app.screenshot('approvals-records');
  await app.expectAccessible();
  await button('Keep the version of bob').click();
  await expect(button('Keep the version of bob')).toBeHidden();
  const left = await page.evaluate(
    async (name) => {
      const file = await (await navigator.storage.getDirectory()).getFileHandle(name);
      return (await file.getFile()).text();
    },
    /records-\w+\.tdoffice/.exec(await page.getByText(/^Left records-/).innerText())![0],
  );
  writeFileSync(home.path('alice.tdoffice'), left);
  await home.ok(
    'office',
    'merge',
    'alice.tdoffice',
    (await app.download('Save my file')).path,
    '--as',
    'bob',
    ...network,
  );
  expect(await home.ok('office', 'journal', '--search', 'Closed', ...network)).not.toEqual([]);
});
