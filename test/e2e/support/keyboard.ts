import { expect, type Locator, type Page } from '@playwright/test';

const MOST_TABS = 120;

/** Works the console as someone without a mouse does: a control that Tab does not reach fails the test. */
export function keyboardOf(page: Page) {
  async function reach(control: Locator) {
    await expect(control).toBeEnabled();
    for (let tabs = 0; tabs < MOST_TABS; tabs++) {
      const key = await control.evaluate((element) => {
        const focused = document.activeElement!;
        if (focused === element) return undefined;
        return focused.compareDocumentPosition(element) === Node.DOCUMENT_POSITION_PRECEDING ? 'Shift+Tab' : 'Tab';
      });
      if (!key) return;
      await page.keyboard.press(key);
    }
    throw new Error(`Tab does not reach ${control}`);
  }

  async function press(control: Locator | string, key = 'Enter') {
    await reach(typeof control === 'string' ? page.getByRole('button', { name: control, exact: true }) : control);
    await page.keyboard.press(key);
  }

  async function type(field: Locator, text: string) {
    await press(field, 'Control+a');
    await page.keyboard.insertText(text);
  }

  return {
    press,
    type,
    async choose(select: Locator, label: string) {
      await reach(select);
      await page.keyboard.type(label);
    },
    async approve(confirmText?: string) {
      const review = page.getByRole('dialog', { name: /^Review/ });
      if (confirmText) await type(review.getByLabel('to confirm'), confirmText);
      await press(review.getByRole('button', { name: 'Approve and sign' }));
      await expect(async () => {
        const pin = review.getByRole('button', { name: 'Pin and continue' });
        if (await pin.isVisible()) await press(pin);
        await expect(review).toBeHidden({ timeout: 500 });
      }).toPass({ timeout: 60_000 });
    },
  };
}
