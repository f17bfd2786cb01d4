import { readFileSync } from 'node:fs';
import path from 'node:path';
import { clientOf, serviceOf, writeConfig } from '../gateway/support/client';
import { multiply, UUID } from '../support/copy-rows';
import { startSandbox } from '../support/sandbox';
import { Workspace } from '../support/workspace';
import { expect, test } from './support';

test('a long list shows its newest rows, and a filter finds the others', async ({ app, page }) => {
  const { workspace } = await startSandbox(new Workspace(), { issuers: 40 });
  const stored = (name: string) => path.join(workspace.home, 'networks', 'sandbox', name);
  await workspace.ok('identity', 'list');
  await workspace.ok('sync');
  const config = writeConfig(workspace, { services: [serviceOf('shop')] });
  const gateway = await workspace.serve(['serve', '--port', '0', '--config', config]);
  await clientOf(gateway.url).grant('shop', 'no token');
  await gateway.stop();
  multiply(stored('gateway.db'), 'td_login_attempt', 1200, {
    id: "'copy-' || n",
    at: 'at - n',
    attempt: "json_set(attempt, '$.id', 'copy-' || n, '$.service', iif(n = 1100, 'archive', 'shop'))",
  });
  multiply(stored('workspace.db'), 'invitation', 1200, {
    position: 'NULL',
    id: UUID,
    terms: "json_set(terms, '$.scope[0].types', json_array(iif(n = 5, 'Licence', 'Diploma')))",
  });
  const count = (text: string | RegExp) => page.getByRole('main').getByText(text, { exact: true });

  await app.open(workspace, '/inbox');
  await expect(count('The newest 1,000 items')).toBeVisible();
  await app.screenshot('long-inbox');
  const download = page.waitForEvent('download');
  await page.getByRole('button', { name: 'Export as CSV', exact: true }).click();
  expect(readFileSync(await (await download).path(), 'utf8').match(/Invitation/g)).toHaveLength(1203);
  await page.getByLabel('Filter the inbox').fill('licence');
  await expect(count('1 item')).toBeVisible();

  await app.goTo('Logins');
  await expect(count('The newest 1,000 logins')).toBeVisible();
  await page.getByLabel('Filter the logins').fill('archive');
  await expect(count('1 login')).toBeVisible();

  await app.goTo('Changes');
  await page.getByLabel('Filter the changes').fill('key');
  await expect(count('The newest 101 changes')).toBeVisible();
  await app.screenshot('long-changes');
  await page.getByRole('grid', { name: 'Changes', exact: true }).press('End');
  await expect(count(/^1\d\d changes$/)).toBeVisible();
});
