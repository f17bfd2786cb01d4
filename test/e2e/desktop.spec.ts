import { spawn } from 'node:child_process';
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { chromium, expect, test, type Browser } from '@playwright/test';
import { projectRoot } from '../../scripts/rooms.js';
import { findElectron } from '../../scripts/set-up/electron-binary.js';
import { Workspace } from '../support/workspace';
import { ConsolePage } from './support';
import { tourUntilRevoked, tourUntilValid } from './support/tour';

// A packed program refuses Node's debugger, which Playwright's own launcher needs, so this talks to Chromium's.
async function connect(home: string) {
  let browser: Browser | undefined;
  await expect(async () => {
    const [port] = readFileSync(path.join(home, 'window', 'DevToolsActivePort'), 'utf8').split('\n');
    browser = await chromium.connectOverCDP(`http://127.0.0.1:${port}`);
  }).toPass({ timeout: 60_000 });
  return browser!;
}

test('the desktop program takes a newcomer through the tour, and its page has no way out', async () => {
  const packed = process.env.TRUSTDESK_PACKED;
  const binary = packed ? path.resolve(packed) : findElectron();
  if (!binary) {
    console.warn('Skipping the Electron window: its binary is not installed (node node_modules/electron/install.js).');
    return test.skip();
  }
  const workspace = new Workspace();
  const env = { ...process.env, TRUSTDESK_HOME: workspace.home, TRUSTDESK_KEYCHAIN: 'off' };
  const program = spawn(binary, [...(packed ? [] : [projectRoot]), '--remote-debugging-port=0'], {
    env,
    stdio: 'inherit',
  });
  try {
    const context = (await connect(workspace.home)).contexts()[0]!;
    const page = context.pages()[0] ?? (await context.waitForEvent('page'));
    const app = new ConsolePage(page);
    await page.getByLabel('Govern a trust chain').check();
    await page.getByText('Continue', { exact: true }).click();
    expect(await page.evaluate(() => [typeof require, typeof process, window.open('about:blank')])).toEqual([
      'undefined',
      'undefined',
      null,
    ]);
    await tourUntilValid(app);
    await tourUntilRevoked(app);
  } finally {
    program.kill();
    await workspace.remove();
  }
});
