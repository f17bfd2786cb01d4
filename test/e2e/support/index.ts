export { expect } from '@playwright/test';
export { ConsolePage, test } from './console-page';
