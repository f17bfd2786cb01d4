import { expect, type Page } from '@playwright/test';
import { untilIdle } from './idle';

/** Markup, a template, a direction override, a terminal escape and a zero-width space, then the field's name. */
export const hostile = (field: string) => `<img src=x onerror=alert(1)>{{7*7}}\u202E\u001B[31m\u200B${field}`;

/** How the console must show it. */
export const revealed = (field: string) => `<img src=x onerror=alert(1)>{{7*7}}<U+202E><U+001B>[31m<U+200B>${field}`;

/** Nothing on the page became an element, a link or a wider page, and no invisible character reached it. */
export async function expectOnlyText(page: Page, where: string) {
  await untilIdle(page);
  const faults = await page.evaluate(() => {
    const isRaw = (text: string | null) => ['\u202E', '\u001B', '\u200B'].some((mark) => text?.includes(mark));
    const found = isRaw(document.title) ? ['the title'] : [];
    for (const element of document.body.querySelectorAll('*')) {
      const texts = [...element.childNodes].filter((node) => node instanceof Text).map((node) => node.textContent);
      const labels = ['title', 'aria-label', 'placeholder', 'alt'].map((name) => element.getAttribute(name));
      const isMade = element.matches('[onerror], img[src=x], script, a[href^="javascript:" i]');
      const isWide = element.matches('main, dialog[open]') && element.scrollWidth > element.clientWidth + 1;
      if (isMade || isWide || [...texts, ...labels].some(isRaw)) found.push(element.outerHTML.slice(0, 240));
    }
    return found;
  });
  expect.soft(faults, where).toEqual([]);
}
