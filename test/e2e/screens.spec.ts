import { Workspace } from '../support/workspace';
import { expect, test } from './support';

test('every screen opens without an error, is accessible in both themes, and fits a small window', async ({
  desk,
  page,
}) => {
  await desk.open(new Workspace());
  await expect(page.getByRole('banner').getByLabel('Acting as')).toHaveValue('ministry');
  const titles = await page.getByRole('navigation', { name: 'Screens' }).getByRole('link').allInnerTexts();
  expect(titles).toEqual(expect.arrayContaining(['Overview', 'Trust chain', 'Verify']));
  test.setTimeout(titles.length * 30_000);

  for (const title of titles) {
    await test.step(title, async () => {
      await desk.goTo(title);
      await expect(page.getByRole('heading', { level: 1 })).toBeVisible();
      await desk.settled();
      await desk.screenshot(`screen-${title.toLowerCase().replaceAll(' ', '-')}`);
      expect.soft(await page.getByRole('main').getByRole('alert').allInnerTexts(), title).toEqual([]);
      await desk.expectAccessible(title);
      await desk.expectFits(title);
    });
  }
});
