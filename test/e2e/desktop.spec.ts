import { _electron, expect, test } from '@playwright/test';
import { projectRoot } from '../../scripts/rooms.js';
import { findElectron } from '../../scripts/set-up/electron-binary.js';
import { Workspace } from '../support/workspace';

test('the Electron window verifies a presentation, and its page has no way out', async () => {
  const executablePath = findElectron();
  if (!executablePath && !process.env.REQUIRE_ELECTRON) {
    console.warn('Skipping the Electron window: its binary is not installed (node node_modules/electron/install.js).');
    test.skip();
  }
  const workspace = new Workspace();
  const env = { ...process.env, TRUSTDESK_HOME: workspace.home, TRUSTDESK_KEYCHAIN: 'off' };
  const app = await _electron.launch({ executablePath, args: [projectRoot], env });
  try {
    const page = await app.firstWindow();
    await expect(page.getByRole('heading', { name: 'Welcome to Trustdesk' })).toBeVisible();
    expect(await page.evaluate(() => [typeof require, typeof process, window.open('about:blank')])).toEqual([
      'undefined',
      'undefined',
      null,
    ]);

    const verdict = await page.evaluate(async () => {
      const call = async (method: string, input: object) =>
        (await (window as any).trustdesk.call({ id: method, method, input }, () => undefined)).result;
      const { token, audience } = await call('demo.example', { id: 'sound' });
      return (await call('verify.check', { text: token, audience }))[0].verdict;
    });
    expect(verdict).toBe('valid');
  } finally {
    await app.close();
    await workspace.remove();
  }
});
