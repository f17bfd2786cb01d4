import type { Page } from '@playwright/test';
import { api } from '@shared/api/index';

/**
 * Runs in the page, and marks it `data-working` while it awaits a reply, a file, a pause in the typing, or the
 * `changed` event that follows each write.
 */
function markWork(writes: string[]) {
  const LONGEST_PAUSE_MS = 250;
  const { setTimeout: later, clearTimeout: cancel } = window;
  const work = new Set<unknown>();
  const mark = () => document.documentElement?.toggleAttribute('data-working', work.size > 0);
  const begin = (key: unknown) => (work.add(key), mark());
  // Whatever the end of one piece of work sets off has begun by the end of the next frame.
  const end = (key: unknown) => work.delete(key) && requestAnimationFrame(() => later(mark));

  window.WebSocket = class extends WebSocket {
    calls = new Map<string, string>();

    constructor(url: string | URL, protocols?: string | string[]) {
      super(url, protocols);
      begin(this);
      this.addEventListener('open', () => end(this));
      this.addEventListener('close', () => [this, 'changed', ...this.calls.keys()].forEach(end));
      this.addEventListener('message', ({ data }) => {
        const { type, id, event } = JSON.parse(data);
        if (type === 'event') end(event.type);
        if (type !== 'reply') return;
        if (writes.includes(this.calls.get(id)!)) begin('changed');
        end(id);
      });
    }

    override send(text: string) {
      const { type, id, method } = JSON.parse(text);
      if (type === 'call') this.calls.set(id, method);
      // A job can be left to run in the background.
      if (type === 'call' && method !== 'jobs.approve') begin(id);
      super.send(text);
    }
  };

  window.setTimeout = ((handler: () => void, delay = 0) => {
    const timer = later(() => (end(timer), handler()), delay);
    if (delay <= LONGEST_PAUSE_MS) begin(timer);
    return timer;
  }) as any;
  window.clearTimeout = (timer) => (end(timer), cancel(timer));

  for (const [owner, name] of [
    [window, 'fetch'],
    [Response.prototype, 'json'],
    [Response.prototype, 'blob'],
    [Blob.prototype, 'arrayBuffer'],
  ] as [any, string][]) {
    const original = owner[name];
    owner[name] = function (...args: unknown[]) {
      const promise = original.apply(this, args);
      begin(promise);
      return promise.finally(() => end(promise));
    };
  }
}

/** Waits until the console's page has no work under way. */
export async function untilIdle(page: Page) {
  await page.locator('html:not([data-working])').waitFor({ state: 'attached' });
}

/**
 * Makes each action on a locator, and each `expect` of one, wait for an idle page. So none meets a screen that a late
 * reply is about to change. Bare key presses and reads, such as `innerText()` and `count()`, do not wait.
 */
export async function actWhenIdle(page: Page) {
  const writes = Object.entries(api).flatMap(([method, { effect }]) => (/^(write|sign)$/.test(effect) ? method : []));
  await page.addInitScript(markWork, writes);
  const nextIdleFrame = () =>
    new Promise<void>(function check(resolve) {
      if (document.documentElement.hasAttribute('data-working')) requestAnimationFrame(() => check(resolve));
      else resolve();
    });
  // A page that is left meanwhile has no more work to wait for.
  const wait = () => page.evaluate(nextIdleFrame).catch(() => undefined);
  await page.addLocatorHandler(page.locator('html[data-working]'), wait, { noWaitAfter: true });
}
