import { Workspace } from '../support/workspace';
import { expect, test } from './support';

test('an organisation is suspended, resumed, taken over and retired from its own screen', async ({ app, page }) => {
  const workspace = new Workspace();
  await workspace.ok('issue', '--as', 'university', '--to', 'student', '--type', 'Diploma', '--out', 'diploma.jwt');
  const { did } = (await workspace.ok('identity', 'list')).find(({ name }) => name === 'university');
  const codeUnder = async (policy: string) =>
    (await workspace.run(['verify', 'diploma.jwt', '--policy', policy, '--json'])).records()[0].code;

  await app.open(workspace, '/credentials');
  await app.actAs('university');
  await page.getByRole('button', { name: 'Timestamp the register…' }).click();
  await app.approve();

  await app.visit(`/organisations/${did}`);
  async function act(verb: string, confirmText?: string) {
    await page.getByRole('button', { name: `${verb}…` }).click();
    const dialog = page.getByRole('dialog', { name: verb });
    await dialog.getByLabel('Reason').fill('As the board decided');
    await dialog.getByLabel('Decision').fill('OKM/99/27');
    await app.screenshot(`ending-${verb}`);
    if (verb === 'Retire') await app.expectAccessible('the form for retiring');
    await dialog.getByRole('button', { name: 'Review' }).click();
    await expect(app.review).toContainText(/verifier/);
    await app.screenshot(`ending-${verb}-review`);
    await app.approve(confirmText);
  }

  await app.actAs('ministry');
  await act('Suspend');
  expect(await codeUnder('ebsi')).toBe('ACCREDITATION_SUSPENDED');
  await act('Resume');

  await app.actAs('root');
  await act('Take over');
  await expect(page).toHaveURL(/inbox\?id=/);

  await app.visit(`/organisations/${did}`);
  await app.actAs('ministry');
  await act('Retire', 'university');
  expect(await codeUnder('accredited-when-issued')).toBeUndefined();
  await act('Revoke the past', 'university');
  expect(await codeUnder('accredited-when-issued')).toBe('ACCREDITATION_REVOKED');
});
