import { serviceOf, startMock, writeConfig } from '../gateway/support/client';
import { Workspace } from '../support/workspace';
import { expect, test } from './support';
import { expectOnlyText, hostile, revealed } from './support/stranger';

/** An id may hold no space or control character, but markup, and a great many letters. */
const ID = `<img/src=x/onerror=alert(1)>${'w'.repeat(220)}`;

test("the gateway's notices, forms and dialogs keep what others wrote as text", async ({ app, page }) => {
  const workspace = new Workspace();
  const config = writeConfig(workspace, { [hostile('setting')]: 1 });
  Object.assign(workspace.env, { CONFIG_FILE: config });
  const did = `did:web:${ID}`;
  const claims = [{ name: hostile('claim'), allowedValues: [hostile('value'), ID] }];
  const list = await startMock(workspace, ({ url }) => {
    if (url.includes('/issuer?')) return [200, { total: 1, items: [url.startsWith('/odd') ? hostile('did') : did] }];
    return [200, url.startsWith('/odd') ? {} : { did, credentials: [{ credentialsType: hostile('type'), claims }] }];
  });
  const dialog = page.getByRole('dialog');
  const press = (name: string) => page.getByRole('button', { name, exact: true }).click();
  async function look(name: string) {
    await app.settled();
    await expectOnlyText(page, name);
    await app.screenshot(`gateway-stranger-${name}`);
  }
  async function lookAtDialogs(noun: string) {
    for (const action of ['Edit', 'Remove']) {
      await press(action);
      await expect(dialog).toBeVisible();
      await look(`${noun}-${action}`);
      await press('Cancel');
    }
  }

  await app.open(workspace, '/gateway');
  await page.getByLabel('Port').fill('0');
  await press('Start the gateway');
  await expect(page.getByRole('main')).toContainText(revealed('setting'));
  await look('notices');

  await press('Add a service');
  await press('Edit as JSON');
  const oidcScopes = { [ID]: { credentials: [{ type: hostile('asked') }] } };
  const service = serviceOf(ID, {}, {}, { oidcScopes, defaultOidcScope: ID, redirectUris: [`app:${ID}`] });
  await dialog.getByLabel('The service as JSON').fill(JSON.stringify({ ...service, [hostile('key')]: 1 }));
  await press('Save the service');
  await expect(dialog).toContainText(revealed('key'));
  await look('service-refused');
  await dialog.getByLabel('The service as JSON').fill(JSON.stringify(service));
  await press('Save the service');
  await expect(page.getByRole('main')).toContainText(revealed('asked'));
  await look('service');
  await lookAtDialogs('service');

  await app.goTo('Issuers list');
  await press('Import');
  await dialog.getByLabel('Address of the list').fill(`${list.url}/odd`);
  await press('Import the issuers');
  await expect(dialog).toContainText(revealed('did'));
  await look('import-refused');
  await dialog.getByLabel('Address of the list').fill(list.url);
  await press('Import the issuers');
  await press('Done');
  await page.getByRole('row', { name: /onerror/ }).dispatchEvent('click');
  await expect(page.getByRole('main')).toContainText(revealed('claim'));
  await look('issuer');
  await lookAtDialogs('issuer');
});
