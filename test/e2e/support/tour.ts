import { expect } from '@playwright/test';
import type { ConsolePage } from './console-page';

// The next step's button can appear while the last is still settling, and a busy button ignores clicks.
export const takeStep = ({ page }: ConsolePage, name: string) =>
  page.getByRole('main').getByRole('button', { name }).and(page.locator(':not([aria-busy])')).click();

export async function tourUntilValid(app: ConsolePage) {
  for (const step of ['Accredit demo-college', 'Accept the invitation', 'Issue a diploma']) {
    await takeStep(app, step);
    await app.approve();
  }
  await expect(app.page.getByRole('main').getByText('The diploma is valid')).toBeVisible();
  await app.screenshot('tour-valid');
}

export async function tourUntilRevoked(app: ConsolePage) {
  await takeStep(app, 'Revoke demo-college');
  await expect(app.review.getByRole('button', { name: 'Approve and sign' })).toBeDisabled();
  await app.approve('demo-college');
  await expect(app.page.getByRole('main').getByText('The diploma is invalid')).toBeVisible();
  await app.screenshot('tour-invalid');

  await takeStep(app, 'See every check');
  await expect(app.page.getByRole('region', { name: 'Verdict' })).toContainText(/Invalid.*revoked/);
}
