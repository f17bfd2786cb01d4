import { PIN, softHsm } from '../support/softhsm';
import { Workspace } from '../support/workspace';
import { expect, test } from './support';

test('a successor takes a DID over onto a token, gets the proof, and makes a recovery key', async ({ app, page }) => {
  const hsm = softHsm();
  hsm.token('successor');
  const leaver = new Workspace();
  leaver.cleanups.push(hsm.remove);
  const { url } = await leaver.serve(['sandbox']);
  const [{ did }] = await leaver.ok('identity', 'show', 'ministry');
  const dialog = page.getByRole('dialog').last();
  await app.open(new Workspace(hsm.env), '/settings/keys', ['--network', url]);

  await page.getByRole('button', { name: 'Succeed a key holder' }).click();
  await dialog.getByLabel('The organisation’s DID').fill(did);
  await dialog.getByLabel('Name').fill('ministry');
  await expect(dialog.getByRole('option', { name: /On the token successor/ })).toBeAttached();
  await dialog.getByLabel('Keep the keys').selectOption({ index: 1 });
  await app.screenshot('succession-request');
  await dialog.getByRole('button', { name: 'Make the keys' }).click();
  const unlock = page.getByRole('dialog', { name: 'Unlock the token' });
  await unlock.getByLabel('PIN').fill('000000');
  await page.keyboard.press('Enter');
  await expect(unlock.getByRole('alert')).toContainText('refused the PIN');
  await expect(unlock.getByLabel('PIN')).toBeEmpty();
  await app.screenshot('succession-pin');
  await unlock.getByLabel('PIN').fill(PIN);
  const card = await app.download(unlock.getByRole('button', { name: 'Unlock' }));
  await expect(page.getByRole('list', { name: 'Keys in this workspace' }).getByText('Token')).toHaveCount(3);

  await leaver.ok('handover', 'grant', card.path, '--as', 'ministry', '--out', 'handover.json');

  await page.getByRole('button', { name: 'Finish a handover' }).click();
  await app.chooseFiles('Choose the handover file', leaver.path('handover.json'));
  await expect(dialog).toContainText('handover.json');
  await app.expectAccessible('the last step of a handover');
  await dialog.getByRole('button', { name: 'Review' }).click();
  await expect(app.review).toContainText('1 accreditation is signed again');
  await app.screenshot('succession-review');
  await app.approve('ministry');
  await expect(page.getByText('The old keys have ended')).toBeVisible();

  await page.getByRole('button', { name: 'Make a recovery key' }).click();
  await dialog.getByLabel('Passphrase for this key').fill('kept in the safe');
  await dialog.getByLabel('Type it again').fill('kept in the safe');
  const key = await app.download('Save it, then review');
  await app.approve();
  await expect(page.getByText('It has a recovery key')).toBeVisible();
  await page.getByRole('button', { name: 'Save the proof' }).scrollIntoViewIfNeeded();
  await app.screenshot('succession-proof');
  await app.expectAccessible('the proof');

  await page.getByRole('button', { name: 'Use a recovery key' }).click();
  await app.chooseFiles('Choose the recovery key', key.path);
  await dialog.getByLabel('Its passphrase').fill('kept in the safe');
  await dialog.getByRole('button', { name: 'Only check it' }).click();
  await expect(dialog).toContainText('This key controls ministry');
  await app.screenshot('succession-recover');
});
