import { Workspace } from '../support/workspace';
import { expect, test } from './support';

test('every screen opens without an error, is accessible in both themes, and fits a small window', async ({
  app,
  page,
}) => {
  await app.open(new Workspace());
  await expect(page.getByRole('banner').getByLabel('Acting as')).toHaveValue('ministry');
  const menu = page.getByRole('navigation', { name: 'Places' });
  const places = await menu.getByRole('link').allInnerTexts();
  expect(places.join(', ')).toBe(
    'Overview, Organisations, Inbox, Credentials, Activity, Verify, Audit, Gateway, Settings',
  );
  const titles = ['Accredit', 'Chain file', 'Accept', 'Issue'];
  for (const name of places) {
    await menu.getByRole('link', { name, exact: true }).click();
    await expect(page).toHaveTitle(`${name} · Trustdesk`);
    titles.push(name, ...(await menu.getByRole('list', { name }).getByRole('link').allInnerTexts()));
  }
  test.setTimeout(titles.length * 30_000);

  for (const title of titles) {
    await test.step(title, async () => {
      await app.goTo(title);
      await expect(page.getByRole('heading', { level: 1 })).toBeVisible();
      await app.settled();
      await app.screenshot(`screen-${title.toLowerCase().replaceAll(' ', '-')}`);
      expect.soft(await page.getByRole('main').getByRole('alert').allInnerTexts(), title).toEqual([]);
      await app.expectAccessible(title);
      await app.expectFits(title);
    });
  }
});
