import { setTimeout as sleep } from 'node:timers/promises';
import type { HttpReply } from './transport';

export const isTransient = ({ status }: HttpReply): boolean => status === 429 || status === 408 || status >= 500;

export function askedPause({ headers: { 'retry-after': asked } }: HttpReply): number {
  if (!asked) return 0;
  return (/^\d+$/.test(asked) ? Number(asked) * 1000 : Date.parse(asked) - Date.now()) || 0;
}

export interface RetryRule {
  firstPauseMs: number;
  /** No attempt starts later than this after the first. */
  withinMs: number;
  attempts?: number;
}

/** The pauses between the attempts at one thing. Each is about twice the last. */
export class Backoff {
  #failures = 0;
  #deadline: number;

  constructor(
    private readonly rule: RetryRule,
    private readonly signal?: AbortSignal,
  ) {
    this.#deadline = Date.now() + rule.withinMs;
  }

  /** For time that is no sign of an outage, such as waiting for our turn. */
  extend(ms: number): void {
    this.#deadline += ms;
  }

  /** Pauses, at least as long as the server asked, and gives true. Gives false at once if no attempt is left. */
  async again(askedMs = 0): Promise<boolean> {
    const { firstPauseMs, attempts } = this.rule;
    const pause = Math.max(askedMs, firstPauseMs * 2 ** this.#failures * (0.75 + Math.random() / 2));
    if (++this.#failures === attempts || Date.now() + pause > this.#deadline) return false;
    return sleep(pause, true, { signal: this.signal });
  }
}
