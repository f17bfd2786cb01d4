import { Workspace } from '../support/workspace';
import { expect, test } from './support';
import { takeStep, tourUntilRevoked, tourUntilValid } from './support/tour';

test('the tour takes a newcomer from accrediting to a credential that fails, and survives a restart', async ({
  app,
  page,
}) => {
  const main = page.getByRole('main');
  await app.open(new Workspace());

  await takeStep(app, 'Accredit demo-college');
  await expect(app.review).toContainText('Nothing has been signed yet');
  await app.screenshot('tour-review');
  await app.expectAccessible('a review');
  await app.expectFits('a review');
  await page.keyboard.press('Escape');
  await expect(main.getByRole('button', { name: 'Accredit demo-college' })).toBeFocused();

  await tourUntilValid(app);
  await app.open(app.workspace);
  await tourUntilRevoked(app);
});
