import { readFileSync, writeFileSync } from 'node:fs';
import { Workspace } from '../support/workspace';
import { expect, test } from './support';

function inject(workspace: Workspace, faults: object) {
  writeFileSync(workspace.path('faults.json'), JSON.stringify(faults));
  return workspace.ok('sandbox', '--faults', 'faults.json', '--detach');
}

const accredit = (name: string) => ['accredit', name, '--as', 'ministry', '--role', 'ti', '--type', 'Diploma', '--yes'];

test('an administrator follows jobs, retries and abandons stuck ones, and checks the journal', async ({
  app,
  page,
}) => {
  const workspace = new Workspace({ TRUSTDESK_MINING_TIMEOUT: '16' });
  for (const name of ['college', 'academy']) await workspace.ok('identity', 'create', name);
  await inject(workspace, { dropTransactions: 100 });
  for (const name of ['academy', 'college']) {
    expect((await workspace.run([...accredit(name), '--out', `${name}.json`])).stderr).toContain('TRANSACTION_DROPPED');
  }
  await inject(workspace, {});

  await app.open(workspace);
  await expect(page.getByText('2 jobs need you')).toBeVisible();
  await app.goTo('Activity');
  const job = page.getByRole('region', { name: 'Job' });
  const jobs = page.getByRole('grid', { name: 'Activity' });
  await expect(job.getByRole('status')).toHaveText('Dropped');
  await expect(job).toContainText('setAttributeMetadata');
  await app.screenshot('transactions-stuck');
  await app.expectAccessible();
  await app.expectFits();

  await job.getByRole('button', { name: /^Retry/ }).click();
  await expect(job.getByRole('status')).toHaveText('Done');
  await jobs.getByText('academy').click();
  await job.getByRole('button', { name: 'Abandon' }).click();
  await expect(page.getByRole('dialog')).toContainText('cannot be called back');
  await page.getByRole('button', { name: 'Abandon the job' }).click();
  await expect(job.getByRole('status').first()).toHaveText('Abandoned');

  await workspace.ok('revoke', 'university', '--as', 'ministry');
  await page.getByRole('button', { name: '1 new' }).click();
  await jobs.getByText(/Revoke/).click();
  await expect(job).toContainText('Visible');
  await app.screenshot('transactions');

  const [{ id }] = await workspace.ok('tx', 'list', '--limit', '1');
  const [{ steps }] = await workspace.ok('tx', 'show', id);
  await app.visit(`/activity?hash=${steps.find(({ hash }: { hash?: string }) => hash).hash}`);
  await expect(page.getByRole('region', { name: 'Transaction' })).toContainText(/Mined.*Signed here.*Revoked/s);
  await app.screenshot('transactions-lookup');

  const pasted = page.getByLabel('calldata, a transaction');
  await pasted.fill('0x66fb2ae20000');
  await expect(page.getByRole('dialog').getByRole('alert')).toContainText('cut off');
  await pasted.fill(`0x4e487b71${'1'.padStart(64, '0')}`);
  await expect(page.getByRole('region', { name: 'Decoded' })).toContainText('An assertion in the contract failed');
  await app.screenshot('transactions-decode');
  await app.expectAccessible();

  await page.keyboard.press('Escape');
  await job.getByText(/signatures? in the journal/).click();
  await expect(job.getByRole('list', { name: 'Signatures' })).toContainText('ministry');
  await page.getByLabel('Filter the activity').fill('academy');
  await expect(jobs.getByRole('row')).toHaveCount(2);
  expect((await app.download('Export as CSV')).text().trim().split('\r\n')).toHaveLength(2);

  await app.press('Check or save the journal…');
  await page.getByRole('button', { name: 'Check the journal' }).click();
  await expect(page.getByText('The journal is intact')).toBeVisible();
  await app.screenshot('journal');
  await app.expectAccessible();
  await app.expectFits();
  const exported = await app.download('Save all, to be checked');
  writeFileSync(
    exported.path,
    readFileSync(exported.path, 'utf8').replace('"signerName":"ministry"', '"signerName":"root"'),
  );
  await app.chooseFiles('Check a saved journal', exported.path);
  await expect(page.getByRole('dialog').getByRole('alert')).toContainText('was changed after it was written');
});

test('an administrator adds a network, tests it, switches to it and pins a root', async ({ app, page }) => {
  const host = new Workspace();
  const { url } = await host.serve(['sandbox']);
  const [{ did: root }] = await host.ok('identity', 'export', 'root');
  await app.open(new Workspace(), '/settings/networks');

  await page.getByRole('button', { name: 'Add a network' }).click();
  await page.getByLabel('Name', { exact: true }).fill('partner');
  await page.getByRole('textbox', { name: 'Base URL' }).fill('127.0.0.1');
  await page.getByLabel('This is a production network').check();
  await page.getByRole('button', { name: 'Add the network' }).click();
  await expect(page.getByRole('dialog').getByRole('alert')).toContainText('starts with https://');
  await page.getByRole('textbox', { name: 'Base URL' }).fill(url);
  await page.getByRole('button', { name: 'Add the network' }).click();
  await expect(page.getByRole('region', { name: 'Network' }).getByRole('heading')).toHaveText('partner');
  await page.getByRole('button', { name: 'Test the connection' }).click();
  await expect(page.getByText('partner is ready for reading and writing.')).toBeVisible();
  await app.screenshot('networks-test');
  await app.expectAccessible();
  await app.expectFits();

  await page.getByRole('button', { name: /Network: sandbox/ }).click();
  await expect(page.getByRole('dialog').getByRole('button', { name: /^partner/ })).toBeVisible();
  await app.screenshot('networks-switch');
  await app.expectAccessible();
  await page
    .getByRole('dialog')
    .getByRole('button', { name: /^partner/ })
    .click();
  await expect(page.getByRole('banner')).toContainText('Production.');

  await page.getByLabel('RootTAO').fill(root);
  await page.getByRole('button', { name: 'Pin this root' }).click();
  await expect(page.getByText('any other RootTAO is not trusted')).toBeVisible();
  await page.getByRole('button', { name: 'Change the pins' }).click();
  await page.getByRole('textbox', { name: 'Chain id' }).fill('6179');
  await page.getByRole('button', { name: 'Save the pins' }).click();
  await expect(page.getByRole('dialog')).toBeHidden();
  await app.screenshot('networks');
  await page.getByRole('button', { name: 'Test the connection' }).click();
  await expect(page.getByRole('table')).toContainText('but chain 6179 is pinned');
  expect(await app.workspace.ok('network', 'show')).toMatchObject([{ name: 'partner', chainId: 6179, roots: [root] }]);
});

test('on the older registry, an organisation offers to file an accreditation', async ({ app, page }) => {
  const workspace = new Workspace();
  await workspace.ok('sandbox', '--generation', 'older', '--detach');
  const [{ did }] = await workspace.ok('identity', 'export', 'university');
  await workspace.ok('issue', '--as', 'university', '--to', 'student', '--type', 'Diploma', '--out', 'diploma.jwt');
  await app.open(workspace, `/organisations/${did}`);
  await page.getByRole('button', { name: 'File an accreditation' }).click();
  await app.chooseFiles('Choose the accreditation', workspace.path('diploma.jwt'));
  await expect(page.getByRole('dialog').getByRole('alert')).toContainText('is not the accreditation of a TAO');
  await app.screenshot('file-accreditation');
  await app.expectAccessible();
});
