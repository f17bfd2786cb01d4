import { defineConfig } from '@playwright/test';
import { findChromium } from './scripts/find-program.js';

export default defineConfig({
  testDir: 'test/e2e',
  testMatch: '**/*.spec.ts',
  tsconfig: 'test/tsconfig.json',
  reporter: 'list',
  workers: 1,
  // A test that passes only the second time is listed as flaky, and is to be mended.
  retries: process.env.CI ? 1 : 0,
  timeout: 300_000,
  expect: { timeout: 45_000 },
  forbidOnly: Boolean(process.env.CI),
  use: {
    viewport: { width: 1280, height: 800 },
    actionTimeout: 45_000,
    launchOptions: {
      executablePath: findChromium(),
      args: ['--disable-background-networking', '--disable-component-update', '--disable-sync', '--disable-quic'],
    },
  },
});
