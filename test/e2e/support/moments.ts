import { expect } from '@playwright/test';

/** A whole second that no block so far is after, and each later one is, as date and time fields hold it. */
export async function secondBetween() {
  // Before Core, the sandbox dates a block by the clock rounded up.
  const second = (Math.floor(Date.now() / 1000) + 1) * 1000;
  await expect.poll(Date.now, { intervals: [50] }).toBeGreaterThan(second + 1000);
  const iso = new Date(second).toISOString();
  return { day: iso.slice(0, 10), time: iso.slice(11, 19).replace(/:00$/, '') };
}
