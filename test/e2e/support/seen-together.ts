import type { Page } from '@playwright/test';

/**
 * Notes the texts of two elements each time that the page changes while both are in it, so that a state which lasts
 * for one frame is seen too. Gives a function that reads the pairs so far.
 */
export async function seenTogether(page: Page, ...selectors: [string, string]) {
  const pairs = await page.evaluateHandle((selectors) => {
    const seen: string[][] = [];
    new MutationObserver(() => {
      const texts = selectors.flatMap((selector) => document.querySelector(selector)?.textContent?.trim() ?? []);
      if (texts.length === 2) seen.push(texts);
    }).observe(document.body, { subtree: true, childList: true, attributes: true, characterData: true });
    return seen;
  }, selectors);
  return async () => [...new Set((await pairs.jsonValue()).map((pair) => pair.join(' | ')))];
}
