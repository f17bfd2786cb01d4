import { Workspace } from '../support/workspace';
import { expect, test } from './support';

test('the shell shows the network, hides its token and answers the keyboard', async ({ desk, page }) => {
  await desk.open(new Workspace());
  await expect(page.getByRole('banner').getByRole('link', { name: /Network: sandbox/i })).toBeVisible();
  expect(page.url()).not.toContain('token');
  await desk.screenshot('shell');

  await page.keyboard.press('?');
  await expect(page.getByRole('dialog', { name: 'Keyboard' })).toBeVisible();
  await page.keyboard.press('Escape');
  await expect(page.getByRole('dialog')).toBeHidden();

  await page.keyboard.press('Control+k');
  await page.getByRole('combobox', { name: /Find a command/ }).fill('overv');
  await expect(page.getByRole('option', { name: /Overview/ })).toBeVisible();
  await desk.screenshot('palette');
  await desk.expectAccessible('the palette');
  await page.keyboard.press('Enter');
  await expect(page.getByRole('dialog')).toBeHidden();
});
