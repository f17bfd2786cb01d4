// Draws resources/icons/icon.png from icon.svg. electron-builder makes each system's icons from that.
import { readFileSync } from 'node:fs';
import { chromium } from '@playwright/test';
import { findChromium } from './find-program.js';
import { projectRoot } from './rooms.js';

const icon = `${projectRoot}resources/icons/icon`;
const browser = await chromium.launch({ executablePath: findChromium() });
const page = await browser.newPage({ viewport: { width: 1024, height: 1024 } });
await page.setContent(`<body style="margin: 0">${readFileSync(`${icon}.svg`, 'utf8')}`);
await page.screenshot({ path: `${icon}.png`, omitBackground: true });
await browser.close();
