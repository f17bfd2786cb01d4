import { Workspace } from '../support/workspace';
import { expect, test } from './support';

test('the shell shows the network, hides its token and answers the keyboard', async ({ app, page }) => {
  await app.open(new Workspace());
  await expect(page.getByRole('banner').getByRole('button', { name: /Network: sandbox/i })).toBeVisible();
  expect(page.url()).not.toContain('token');
  await app.screenshot('shell');

  await page.keyboard.press('?');
  await expect(page.getByRole('dialog', { name: 'Keyboard' })).toBeVisible();
  await page.keyboard.press('Escape');
  await expect(page.getByRole('dialog')).toBeHidden();

  await page.keyboard.press('Control+k');
  await page.getByRole('combobox', { name: /Find a command/ }).fill('overv');
  await expect(page.getByRole('option', { name: /Overview/ })).toBeVisible();
  await app.screenshot('palette');
  await app.expectAccessible('the palette');
  await page.keyboard.press('Enter');
  await expect(page.getByRole('dialog')).toBeHidden();
});

test('a page whose program has stopped says so, and at 200% zoom the menu still leads everywhere', async ({
  app,
  page,
}) => {
  const workspace = new Workspace();
  const server = await workspace.serve(['open', '--no-launch']);
  await page.setViewportSize({ width: 512, height: 384 });
  await page.goto(server.url);
  await page.getByRole('checkbox', { name: 'Audit a registry' }).check();
  await page.getByRole('button', { name: 'Menu' }).click();
  await page.getByRole('link', { name: 'Verify' }).click();
  await expect(page.getByRole('heading', { name: 'Verify', level: 1 })).toBeFocused();
  await app.screenshot('zoomed');

  await server.stop();
  await page.getByRole('button', { name: 'Menu' }).click();
  await page.getByRole('link', { name: 'Organisations' }).click();
  await expect(page.getByRole('alert').first()).toContainText('CONSOLE_DISCONNECTED');
  // The browser reports each refused connection as an error.
  await page.goto('about:blank');
  app.faults.length = 0;
});

test('the first start asks what the user is here for, and the console remembers on another port', async ({
  app,
  page,
}) => {
  const menu = page.getByRole('navigation', { name: 'Places' }).getByRole('link');
  await app.open(new Workspace(), '/');
  await page.getByRole('checkbox', { name: 'Answer support questions' }).check();
  await page.getByRole('checkbox', { name: 'Run a gateway' }).check();
  await app.screenshot('welcome');
  await app.expectAccessible('the first start');
  await page.getByRole('link', { name: 'Continue' }).click();
  await expect(menu).toHaveText(['Overview', 'Verify', 'Gateway', 'Settings']);
  await app.actAs('university');
  await expect(page.getByRole('link', { name: 'Set up the gateway' })).toBeVisible();
  await app.goTo('Settings');
  await expect(page.getByRole('main').getByRole('link', { name: 'Credentials' })).toBeVisible();
  await page.getByRole('checkbox', { name: 'Govern a trust chain' }).check();
  await app.goTo('Overview');
  await page.getByRole('button', { name: 'Hide the tour' }).click();
  await app.goTo('Keys');

  await app.open(app.workspace, '/');
  await expect(page).toHaveTitle('Keys · Trustdesk');
  await app.goTo('Overview');
  await expect(menu).toHaveCount(9);
  await expect(page.getByRole('banner').getByLabel('Acting as')).toHaveValue('university');
  await expect(page.getByRole('button', { name: 'Hide the tour' })).toBeHidden();
});
