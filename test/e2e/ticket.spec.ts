import { readFileSync, writeFileSync } from 'node:fs';
import { Workspace } from '../support/workspace';
import { expect, test } from './support';

test('support compares a forgery, sees its id in the case log, and hands it on in a bundle', async ({ app, page }) => {
  const workspace = new Workspace();
  await workspace.ok('issue', '--as', 'university', '--to', 'student', '--type', 'Diploma', '--out', 'diploma.jwt');
  const diploma = readFileSync(workspace.path('diploma.jwt'), 'utf8').trim();
  const [header, body, signature] = diploma.split('.');
  const payload = JSON.parse(Buffer.from(body!, 'base64url').toString());
  payload.vc.credentialSubject.honours = 'summa cum laude';
  const forged = [header, Buffer.from(JSON.stringify(payload)).toString('base64url'), signature].join('.');
  const [main, dialog, verdict] = [
    page.getByRole('main'),
    page.getByRole('dialog'),
    page.getByRole('region', { name: 'Verdict' }),
  ];
  const paste = (text: string) => page.getByLabel('Credential or presentation').fill(text);

  await app.open(workspace, '/verify');
  await page.getByRole('button', { name: 'Case log' }).click();
  await dialog.getByRole('button', { name: 'Turn on' }).click();
  await expect(dialog).toContainText('It is on');
  await app.screenshot('ticket-case-log');
  await page.keyboard.press('Escape');

  await paste(diploma);
  await expect(main).toContainText('The credential was not seen before.');
  await page.getByLabel('Trust policy').selectOption('signature-only');
  await expect(verdict).toContainText('Issuer not checked');
  await expect(main).toContainText('The credential was not seen before.');
  await paste(forged);
  await expect(verdict).toContainText(/Cause\s*Altered\s*Who must act\s*The holder\s*Next step\s*Do not rely/);
  await expect(main).toContainText('Same id, other content');
  await app.screenshot('ticket-forged');

  await page.getByRole('button', { name: 'Find differences' }).click();
  await app.chooseFiles('Open a genuine token', workspace.path('diploma.jwt'));
  await expect(dialog.getByRole('row').nth(1)).toContainText(/honours\s*Only in the suspect\s*text of 15 characters/);
  await app.screenshot('ticket-differences');
  await app.expectAccessible('differences');
  await page.keyboard.press('Escape');

  const bundle = (await app.download('Save a bundle')).text();
  writeFileSync(workspace.path('bundle.json'), bundle);
  await paste(bundle);
  await expect(main).toContainText('judged afresh');
  await app.chooseFiles('Open a bundle', workspace.path('bundle.json'));
  await expect(main).toContainText('the word of whoever made the bundle');
  await expect(verdict).toContainText(/Invalid.*signature-only/);
  await app.screenshot('ticket-bundle');
});
