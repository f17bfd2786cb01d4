import { afterEach, beforeEach, expect, it, vi } from 'vitest';
import { Responsiveness } from '@net/responsiveness';

let server: Responsiveness;
beforeEach(() => {
  vi.useFakeTimers();
  server = new Responsiveness();
});
afterEach(() => void vi.useRealTimers());

function read(outcome: 'answered' | 'timedOut', tookMs = server.waitMs) {
  const askedAt = performance.now();
  vi.advanceTimersByTime(tookMs);
  server[outcome](askedAt);
}

it('waits out a silence once, then briefly, and in full again a little later', () => {
  const waits = Array.from({ length: 13 }, () => {
    const { waitMs } = server;
    read('timedOut');
    return waitMs;
  });
  expect(waits).toEqual([8000, ...Array(10).fill(500), 8000, 500]);
});

it('waits longer for a server that has been slow, even after a silence', () => {
  read('answered', 1500);
  expect(server.waitMs).toBe(6000);
  read('timedOut');
  expect(server.waitMs).toBe(6000);
});

it('does not take a server for silent that answers other reads, or answers again', () => {
  const askedAt = performance.now();
  read('answered', 10);
  vi.advanceTimersByTime(4000);
  server.timedOut(askedAt);
  expect(server.waitMs).toBe(4000);
  read('timedOut');
  read('answered', 10);
  expect(server.waitMs).toBe(4000);
});
