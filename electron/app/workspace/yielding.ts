import { setImmediate } from 'node:timers/promises';

const LONGEST_RUN_MS = 10;

/** Goes through a long sequence on the main thread, and lets other work in between. */
export async function* yielding<Item>(items: Iterable<Item>, signal?: AbortSignal): AsyncGenerator<Item> {
  let pausedAt = performance.now();
  for (const item of items) {
    yield item;
    if (performance.now() - pausedAt < LONGEST_RUN_MS) continue;
    await setImmediate(undefined, { signal });
    pausedAt = performance.now();
  }
}
