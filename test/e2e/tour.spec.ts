import { Workspace } from '../support/workspace';
import { expect, test } from './support';

test('the tour takes a newcomer from accrediting to a credential that fails, and survives a restart', async ({
  desk,
  page,
}) => {
  const main = page.getByRole('main');
  // The next step's button can appear while the last is still settling, and a busy button ignores clicks.
  const take = (name: string) => main.getByRole('button', { name }).and(page.locator(':not([aria-busy])')).click();
  await desk.open(new Workspace());

  await take('Accredit demo-college');
  await expect(desk.review).toContainText('Nothing has been signed yet');
  await desk.screenshot('tour-review');
  await desk.expectAccessible('a review');
  await desk.expectFits('a review');
  await page.keyboard.press('Escape');
  await expect(main.getByRole('button', { name: 'Accredit demo-college' })).toBeFocused();

  await take('Accredit demo-college');
  await desk.approve();
  await take('Accept the invitation');
  await desk.approve();
  await take('Issue a diploma');
  await desk.approve();
  await expect(main.getByText('The diploma is valid')).toBeVisible();
  await desk.screenshot('tour-valid');

  await desk.open(desk.workspace);
  await take('Revoke demo-college');
  await expect(desk.review.getByRole('button', { name: 'Approve and sign' })).toBeDisabled();
  await desk.approve('demo-college');
  await expect(main.getByText('The diploma is invalid')).toBeVisible();
  await desk.screenshot('tour-invalid');

  await take('See every check');
  await expect(page.getByRole('region', { name: 'Verdict' })).toContainText(/Invalid.*revoked/);
});
