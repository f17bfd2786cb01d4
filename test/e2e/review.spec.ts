import { startSandbox } from '../support/sandbox';
import { expect, test } from './support';
import { takeStep } from './support/tour';

test('Enter signs nothing, an altered transaction is refused, and slow work goes on in the background', async ({
  app,
  page,
}) => {
  const sandbox = await startSandbox();
  const start = () => takeStep(app, 'Accredit demo-college');
  const approve = app.review.getByRole('button', { name: 'Approve and sign' });
  await app.open(sandbox.workspace);
  await start();
  await expect(approve).toBeVisible();

  await sandbox.faults({ alterBuilt: 'data' });
  const requests = await sandbox.countRequests(async () => {
    await page.keyboard.press('Enter');
    await expect(app.review).toContainText('Nothing has been signed yet');
    await approve.click();
    await expect(app.review.getByRole('alert')).toContainText('It was not signed');
  });
  expect(Object.keys(requests).filter((request) => /send/i.test(request))).toEqual([]);
  await expect(app.review).toContainText('Stopped after 1 of 3 steps');
  await app.screenshot('review-refused');
  await app.review.getByRole('button', { name: 'Close', exact: true }).click();

  await sandbox.faults({ holdMining: true });
  await start();
  await approve.click();
  await app.review.getByRole('button', { name: 'Continue in the background' }).click();
  await app.goTo('Organisations');
  await expect(page.getByRole('row', { name: /^university/ })).toBeVisible();
  await sandbox.faults();
  await expect(page.getByText('Done: Accredit demo-college')).toBeVisible();
  await page.getByRole('button', { name: '1 new', exact: true }).click();
  await expect(page.getByRole('row', { name: /^demo-college/ })).toContainText('Invited');
});
