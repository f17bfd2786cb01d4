import { setTimeout as sleep } from 'node:timers/promises';
import type { Context } from '@app/workspace/context';

const FIRST_PAUSE_MS = 10;
const LONGEST_PAUSE_MS = 500;
const MINING_SECONDS = 120;

/** Every other wait is a share of the wait for mining, so that one setting suits them to a slow or a quick network. */
export function timeouts({ env }: Context) {
  const miningMs = (Number(env.TRUSTDESK_MINING_TIMEOUT) || MINING_SECONDS) * 1000;
  return {
    miningMs,
    /** How far one node behind the network's address may trail another. */
    lagMs: miningMs / 12,
    /** How long a sent transaction may be unknown to the node before it is sent again. */
    resendMs: miningMs / 80,
  };
}

/** For a loop that polls: `do { … } while (await poll.again())`. The pauses grow, and end when the time is up. */
export function poller(forMs: number, signal: AbortSignal, firstPauseMs = FIRST_PAUSE_MS) {
  const deadline = performance.now() + forMs;
  const longest = Math.max(LONGEST_PAUSE_MS, firstPauseMs * 8);
  let pause = firstPauseMs;
  return {
    async again(): Promise<boolean> {
      signal.throwIfAborted();
      const left = deadline - performance.now();
      if (left <= 0) return false;
      await sleep(Math.min(pause, left), undefined, { signal });
      pause = Math.min(pause * 2, longest);
      return true;
    },
  };
}
