import { Workspace } from '../support/workspace';
import { expect, test } from './support';

test('the tour takes a newcomer from accrediting to a credential that fails, and survives a restart', async ({
  app,
  page,
}) => {
  const main = page.getByRole('main');
  // The next step's button can appear while the last is still settling, and a busy button ignores clicks.
  const take = (name: string) => main.getByRole('button', { name }).and(page.locator(':not([aria-busy])')).click();
  await app.open(new Workspace());

  await take('Accredit demo-college');
  await expect(app.review).toContainText('Nothing has been signed yet');
  await app.screenshot('tour-review');
  await app.expectAccessible('a review');
  await app.expectFits('a review');
  await page.keyboard.press('Escape');
  await expect(main.getByRole('button', { name: 'Accredit demo-college' })).toBeFocused();

  await take('Accredit demo-college');
  await app.approve();
  await take('Accept the invitation');
  await app.approve();
  await take('Issue a diploma');
  await app.approve();
  await expect(main.getByText('The diploma is valid')).toBeVisible();
  await app.screenshot('tour-valid');

  await app.open(app.workspace);
  await take('Revoke demo-college');
  await expect(app.review.getByRole('button', { name: 'Approve and sign' })).toBeDisabled();
  await app.approve('demo-college');
  await expect(main.getByText('The diploma is invalid')).toBeVisible();
  await app.screenshot('tour-invalid');

  await take('See every check');
  await expect(page.getByRole('region', { name: 'Verdict' })).toContainText(/Invalid.*revoked/);
});
