import { readFileSync } from 'node:fs';
import path from 'node:path';
import AxeBuilder from '@axe-core/playwright';
import { expect, test as base, type Locator, type Page } from '@playwright/test';
import { removeWorkspaces, type Workspace } from '../../support/workspace';
import { actWhenIdle, untilIdle } from './idle';

export const THEMES = ['light', 'dark'] as const;
const WCAG = ['wcag2a', 'wcag2aa', 'wcag21a', 'wcag21aa', 'wcag22aa'];
/** A theme changes nothing but colours, so no other rule could answer differently in the second. */
const COLOUR_RULES = ['color-contrast', 'link-in-text-block'];
const MOST_TABS = 120;
/** A busy button keeps the focus, but ignores keys and clicks. */
const READY = ':not(:disabled, [aria-busy])';
const SMALL_WINDOWS = [
  { width: 1024, height: 700 },
  { width: 512, height: 384 },
];

/** The console in a browser, served by `trustdesk open` on a scratch workspace. */
export class ConsolePage {
  /** Errors, policy violations and requests to other hosts. Any of them fails the test. */
  readonly faults: string[] = [];
  workspace!: Workspace;
  stop: () => Promise<void> = async () => undefined;

  constructor(readonly page: Page) {
    page.on('pageerror', (error) => this.faults.push(error.stack ?? error.message));
    page.on('console', (message) => message.type() === 'error' && this.faults.push(message.text()));
    page.on('request', (request) => {
      if (!/^(data:|(blob:)?http:\/\/127\.0\.0\.1:)/.test(request.url()))
        this.faults.push(`Requested ${request.url()}`);
    });
  }

  async open(workspace: Workspace, address = '/overview', args: string[] = []) {
    await (this.workspace ? untilIdle(this.page) : actWhenIdle(this.page));
    await this.stop();
    const server = await workspace.serve(['open', '--no-launch', ...args]);
    this.workspace = workspace;
    this.stop = async () => {
      await this.page.goto('about:blank');
      await server.stop();
    };
    await this.page.goto(`${server.url}#${address}`);
    await expect(this.page.getByRole('heading', { level: 1 })).toBeVisible();
    await untilIdle(this.page);
  }

  /** Reloads once drafts and preferences are saved. */
  async reload() {
    await untilIdle(this.page);
    await this.page.reload();
  }

  /** Goes to a place or one of its pages by its title, through the search and by keyboard alone. */
  async goTo(title: string) {
    await expect(this.page.locator('dialog[open]')).toHaveCount(0);
    await this.page.keyboard.press('Control+k');
    await this.page.getByRole('combobox', { name: /^Find a command/ }).fill(title);
    await this.page.keyboard.press('Enter');
    await expect(this.page).toHaveTitle(`${title} · Trustdesk`);
    await untilIdle(this.page);
  }

  /** Goes to an address, and waits until the screen that it leaves has gone. */
  async visit(address: string) {
    const heading = await this.page.getByRole('heading', { level: 1 }).elementHandle();
    const isSameScreen = new URL(this.page.url()).hash.split('?')[0] === `#${address.split('?')[0]}`;
    await this.page.evaluate((hash) => (location.hash = hash), address);
    if (!isSameScreen) await heading!.waitForElementState('hidden');
    await untilIdle(this.page);
  }

  /** Moves the focus there with Tab, as someone without a pointer would. */
  async tabTo(target: Locator) {
    await expect(target.and(this.page.locator(READY))).toBeVisible();
    for (let presses = 0; presses < MOST_TABS; presses++) {
      const key = await target.evaluate((element) => {
        const position = document.activeElement!.compareDocumentPosition(element);
        return position === 0 ? undefined : position === Node.DOCUMENT_POSITION_PRECEDING ? 'Shift+Tab' : 'Tab';
      });
      if (!key) return;
      await this.page.keyboard.press(key);
    }
    throw new Error(`Tab does not reach ${String(target)}`);
  }

  /** Works a button or a link of the open dialog, or else of the screen, by keyboard alone. */
  async press(name: string | RegExp) {
    const within = this.page.locator('dialog[open], body:not(:has(dialog[open])) main').last();
    const role = (kind: 'button' | 'link') => within.getByRole(kind, { name, exact: true });
    const target = role('button').or(role('link'));
    await this.tabTo(target);
    await target.press('Enter');
  }

  async type(field: Locator, text: string) {
    await this.tabTo(field);
    await field.press('Control+a');
    await this.page.keyboard.insertText(text);
  }

  /** Chooses an option by pressing its first letter again and again, which works at any speed of typing. */
  async choose(select: Locator, label: string) {
    await this.tabTo(select);
    const next = async () => {
      await select.press(label.charAt(0));
      return (await select.locator('option:checked').textContent())?.trim();
    };
    await expect.poll(next, { intervals: [0] }).toBe(label);
  }

  /** Opens an organisation by its name. */
  async find(name: string) {
    await this.page.keyboard.press('Control+k');
    await this.page.getByRole('combobox', { name: /^Find a command/ }).fill(name);
    await expect(this.page.getByRole('listbox', { name: 'Results' }).getByRole('option').first()).toContainText(
      'did:ebsi:',
    );
    await this.page.keyboard.press('Enter');
    await expect(this.page.getByRole('heading', { level: 1 })).toHaveText(name);
  }

  async actAs(name: string) {
    await this.page.getByRole('banner').getByLabel('Acting as').selectOption(name);
  }

  get review(): Locator {
    return this.page.getByRole('dialog', { name: /^Review/ });
  }

  /** Approves the open review, and waits for its job to finish. */
  async approve(confirmText?: string, review = this.review) {
    if (confirmText) await this.type(review.getByLabel('to confirm'), confirmText);
    const sign = review.getByRole('button', { name: 'Approve and sign' });
    await this.tabTo(sign);
    await sign.press('Enter');
    const pin = this.page.getByRole('button', { name: 'Pin and continue' });
    for (;;) {
      await expect(review.filter({ hasNot: pin })).toBeHidden({ timeout: 60_000 });
      if (!(await pin.isVisible())) return untilIdle(this.page);
      await pin.click();
    }
  }

  async #work(button: string | Locator) {
    const target = typeof button === 'string' ? this.page.getByRole('button', { name: button }) : button;
    await expect(target.and(this.page.locator(READY))).toBeVisible();
    await target.press('Enter');
  }

  async chooseFiles(button: string | Locator, files: string | string[]) {
    const chooser = this.page.waitForEvent('filechooser');
    await this.#work(button);
    await (await chooser).setFiles(files);
  }

  async download(button: string | Locator) {
    const started = this.page.waitForEvent('download');
    await this.#work(button);
    const download = await started;
    const file = this.workspace.path(download.suggestedFilename());
    await download.saveAs(file);
    return { path: file, name: download.suggestedFilename(), text: () => readFileSync(file, 'utf8') };
  }

  /** Saves the window in both themes, when TRUSTDESK_SHOTS names a folder. */
  async screenshot(name: string) {
    const folder = process.env.TRUSTDESK_SHOTS;
    if (!folder) return;
    for (const colorScheme of THEMES) {
      await this.page.emulateMedia({ colorScheme });
      await this.page.screenshot({ path: path.join(folder, `${name}-${colorScheme}.png`) });
    }
    await this.page.emulateMedia({ colorScheme: 'light' });
  }

  /** Waits until nothing on screen is still loading. */
  async settled() {
    await expect(this.page.locator('[data-working], main .skeleton, main [aria-busy=true]')).toHaveCount(0);
  }

  /** Nothing may need scrolling sideways in a small window, nor at 200% zoom, which halves the window. */
  async expectFits(what = 'the screen') {
    const before = this.page.viewportSize()!;
    await untilIdle(this.page);
    for (const size of SMALL_WINDOWS) {
      await this.page.setViewportSize(size);
      const overflowing = () =>
        this.page.evaluate(() =>
          [...document.querySelectorAll('html, header, main, dialog[open]')]
            .filter((element) => element.scrollWidth > element.clientWidth + 1)
            .map((element) => element.localName),
        );
      await expect.configure({ soft: true }).poll(overflowing, `${what}, ${size.width} px wide`).toEqual([]);
    }
    await this.page.setViewportSize(before);
  }

  /** Holds what is on screen to WCAG 2.2 AA, in both themes. */
  async expectAccessible(what = 'the screen') {
    await untilIdle(this.page);
    for (const colorScheme of THEMES) {
      await this.page.emulateMedia({ colorScheme });
      const axe = new AxeBuilder({ page: this.page }).setLegacyMode();
      const { violations } = await (
        colorScheme === 'light' ? axe.withTags(WCAG) : axe.withRules(COLOUR_RULES)
      ).analyze();
      const found = violations.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html.slice(0, 200)}`));
      expect.soft(found, `${what}, ${colorScheme}`).toEqual([]);
    }
    await this.page.emulateMedia({ colorScheme: 'light' });
  }
}

export const test = base.extend<{ app: ConsolePage }, { cleanUp: undefined }>({
  app: async ({ page }, use, { expectedStatus }) => {
    const app = new ConsolePage(page);
    await use(app);
    const faults = [...new Set(app.faults)];
    if (test.info().status !== expectedStatus) await app.screenshot(`failed-${path.basename(test.info().file)}`);
    await app.stop();
    expect(faults).toEqual([]);
  },
  cleanUp: [
    // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern.
    async ({}, use) => {
      await use(undefined);
      await removeWorkspaces();
    },
    { scope: 'worker', auto: true },
  ],
});
