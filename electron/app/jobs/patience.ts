import { setTimeout as sleep } from 'node:timers/promises';
import type { Context } from '../context';

const FIRST_PAUSE_MS = 10;
const LONGEST_PAUSE_MS = 500;
const MINING_SECONDS = 120;

/** Every other wait is a share of the wait for mining, so that one setting suits them to a slow or a quick network. */
export function patience({ env }: Context) {
  const miningMs = (Number(env.TRUSTDESK_MINING_TIMEOUT) || MINING_SECONDS) * 1000;
  return {
    miningMs,
    /** How far one node behind the network's address may trail another. */
    lagMs: miningMs / 12,
    /** How long a sent transaction may be unknown to the node before it is sent again. */
    resendMs: miningMs / 80,
  };
}

/** Yields at once, then after growing pauses, until the time is up. The value says whether this is the last turn. */
export async function* turns(forMs: number, signal: AbortSignal, pause = FIRST_PAUSE_MS): AsyncGenerator<boolean> {
  const deadline = performance.now() + forMs;
  for (let wait = pause; ; wait = Math.min(wait * 2, Math.max(LONGEST_PAUSE_MS, pause * 8))) {
    signal.throwIfAborted();
    const last = performance.now() >= deadline;
    yield last;
    if (last) return;
    await sleep(Math.max(0, Math.min(wait, deadline - performance.now())), undefined, { signal });
  }
}
