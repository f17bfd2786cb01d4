import { writeFileSync } from 'node:fs';
import { newKeyPair } from '../support/key-pair';
import { startSandbox } from '../support/sandbox';
import { Workspace } from '../support/workspace';
import { expect, test } from './support';

const PASSPHRASE = 'correct horse battery';

test('an identity is created, guarded by a vault, backed up, and restored into another workspace', async ({
  app,
  page,
}) => {
  await app.open(new Workspace(), '/settings/keys');
  const dialog = page.getByRole('dialog').last();
  const bar = page.getByRole('banner');

  await test.step('importing a key asks for a vault first', async () => {
    const { privateKey } = newKeyPair('ec', { namedCurve: 'P-256' });
    writeFileSync(app.workspace.path('key.pem'), privateKey.export({ format: 'pem', type: 'pkcs8' }));
    await page.getByRole('button', { name: 'Import keys' }).click();
    await dialog.getByLabel('Name').fill('college');
    await app.chooseFiles('Choose a key file', app.workspace.path('key.pem'));
    await expect(dialog).toContainText('key.pem');
    await app.screenshot('keys-import');
    await dialog.getByRole('button', { name: 'Import', exact: true }).click();
    const vault = page.getByRole('dialog', { name: 'Make a vault' });
    await vault.getByLabel('Passphrase', { exact: true }).fill(PASSPHRASE);
    await vault.getByLabel('Type it again').fill('correct horse staple');
    await expect(vault).toContainText('The two differ.');
    await vault.getByLabel('Type it again').fill(PASSPHRASE);
    await vault.getByRole('button', { name: 'Make the vault' }).click();
    await expect(dialog).toContainText('There was no control key, so one was made.');
    await dialog.getByRole('button', { name: 'Done' }).click();
    await expect(page.getByRole('heading', { name: 'college' })).toBeVisible();
    await expect(page.getByRole('list', { name: 'Keys in this workspace' }).getByText('Vault')).toHaveCount(3);
    expect(JSON.parse((await app.download('Save the card')).text())).toMatchObject({
      format: 'trustdesk-card',
      name: 'college',
    });
  });

  await test.step('work that meets the lock asks for the passphrase, and goes on', async () => {
    await bar.getByRole('button', { name: 'Unlocked' }).click();
    await expect(bar.getByRole('button', { name: /^Locked/ })).toBeVisible();
    await page.getByRole('button', { name: 'Create an identity' }).click();
    await dialog.getByLabel('Name').fill('alumna');
    await dialog.getByRole('button', { name: 'Create', exact: true }).click();
    const unlock = page.getByRole('dialog', { name: 'Unlock the keys' });
    await unlock.getByLabel('Passphrase').fill('not the one');
    await page.keyboard.press('Enter');
    await expect(unlock.getByRole('alert')).toContainText('PASSPHRASE_WRONG');
    await app.screenshot('keys-unlock');
    await unlock.getByLabel('Passphrase').fill(PASSPHRASE);
    await page.keyboard.press('Enter');
    await expect(page.getByRole('heading', { name: 'alumna' })).toBeVisible();
  });

  await app.goTo('Overview');
  await expect(page.getByRole('heading', { name: '6 keys are in no backup' })).toBeVisible();
  await page.getByRole('link', { name: 'Back up' }).click();
  await dialog.getByLabel('Passphrase for this backup').fill(PASSPHRASE);
  await dialog.getByLabel('Type it again').fill(PASSPHRASE);
  const backup = await app.download('Save the backup');
  await expect(page.getByText('Every key is in a backup')).toBeVisible();

  const original = app.workspace;
  await app.open(new Workspace({ TRUSTDESK_PASSPHRASE: 'another passphrase' }), '/settings/keys');
  await original.ok('sandbox', 'stop');
  await expect(page.getByRole('row', { name: /ministry/ })).toBeVisible();
  await page.getByRole('button', { name: 'Restore' }).click();
  await app.chooseFiles('Choose a backup', backup.path);
  await dialog.getByLabel('Its passphrase').fill(PASSPHRASE);
  await dialog.getByRole('button', { name: 'Only check it' }).click();
  await expect(dialog).toContainText('The backup is whole');
  await app.screenshot('keys-backup-check');
  await dialog.getByRole('button', { name: 'Restore' }).click();
  await expect(page.getByRole('row', { name: /alumna/ })).toBeVisible();
  await expect(page.getByRole('dialog')).toHaveCount(0);
  await page.getByRole('row', { name: /university/ }).click();
  await expect(page.getByText('Registered', { exact: true })).toBeVisible();
});

test('keys are rotated and recovered, and a lock-out is refused', async ({ app, page }) => {
  await app.open(new Workspace(), '/settings/keys');
  const dialog = page.getByRole('dialog').first();
  const keys = page.getByRole('list', { name: 'Keys in this workspace' }).getByRole('listitem');
  await page.getByRole('row', { name: /university/ }).click();
  await expect(page.getByRole('heading', { name: 'university' })).toBeVisible();

  await page.getByRole('button', { name: 'Change the document' }).click();
  await app.expectAccessible('the change dialog');
  await dialog.getByLabel('Change', { exact: true }).selectOption('Revoke a key');
  await dialog.getByLabel('Key', { exact: true }).selectOption({
    label: await dialog
      .getByRole('option', { name: /controls the DID/ })
      .innerText()
      .then((text) => text.trim()),
  });
  await dialog.getByRole('button', { name: 'Review' }).click();
  await expect(dialog.getByRole('alert')).toContainText('would lock university out');
  await app.screenshot('keys-lock-out');
  await dialog.getByLabel('Change', { exact: true }).selectOption('Add a service');
  await dialog.getByLabel('Id').fill('website');
  await dialog.getByLabel('Address').fill('https://university.example');
  await dialog.getByRole('button', { name: 'Review' }).click();
  await app.approve();
  await expect(page.getByText('LinkedDomains: https://university.example')).toBeVisible();

  await page.getByRole('button', { name: 'Rotate the signing key' }).click();
  await app.expectAccessible('the rotation dialog');
  await dialog.getByRole('button', { name: 'Review' }).click();
  await expect(app.review).toContainText('the old one ends in 30 days');
  await app.screenshot('keys-rotate-review');
  await app.approve();
  await expect(keys.filter({ hasText: 'retired' })).toHaveCount(1);

  await page.getByRole('button', { name: 'A key was stolen' }).click();
  await dialog.getByLabel(/^Control key/).check();
  await app.screenshot('keys-stolen');
  await dialog.getByRole('button', { name: 'Review' }).click();
  await app.approve('university');
  await expect(keys.filter({ hasText: 'retired' })).toHaveCount(2);
  await expect(page.getByText('No key in this workspace controls')).toBeHidden();
  await app.screenshot('keys');
  await app.expectFits();
});

test('a DID is registered through another identity', async ({ app, page }) => {
  const workspace = new Workspace();
  await workspace.ok('identity', 'create', 'college');
  await app.open(workspace, '/settings/keys');
  await page.getByRole('row', { name: /college/ }).click();
  await page.getByRole('button', { name: 'Register through another identity' }).click();
  await app.screenshot('keys-register');
  await page.getByRole('dialog').getByRole('button', { name: 'Review' }).click();
  await app.approve();
  await expect(page.getByText('Registered', { exact: true })).toBeVisible();
});

test('identities that were kept for a bare address are found after a restore', async ({ app, page }) => {
  const env = { TRUSTDESK_PASSPHRASE: PASSPHRASE, TRUSTDESK_BACKUP_PASSPHRASE: PASSPHRASE };
  const [before, after] = [new Workspace(env), new Workspace(env)];
  const { baseUrl } = await startSandbox();
  await before.ok('identity', 'create', 'college', '--network', baseUrl);
  await before.ok('backup', 'create', after.path('all.tdbackup'), '--network', baseUrl);
  await after.ok('backup', 'restore', 'all.tdbackup');

  await app.open(after, '/settings/keys');
  await expect(page.getByRole('heading', { name: 'You have 1 identity on another network' })).toBeVisible();
  await app.press(`Switch to ${baseUrl}`);
  await expect(page.getByRole('heading', { name: 'college' })).toBeVisible();
});
