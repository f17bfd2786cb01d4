import { setTimeout as sleep } from 'node:timers/promises';
import { getOrMake } from '@shared/maps';

/** Fewer refusals in a row may be about one resource, or a passing fault. */
const REFUSALS_THAT_SHOW_A_LIMIT = 3;
const LOWEST_FIRST_GUESS = 5;
const STEEPEST_FALL = 0.8;
/** Requests arrive less evenly than they leave. */
const MARGIN = 0.1;
const WINDOW_MS = 1000;
/** How long the pace takes to climb back to the limit. A first guess may be far too low, and is soon tested. */
const FIRST_CLIMB_MS = 2000;
const LONGEST_CLIMB_MS = 32_000;
const TURNS_KEPT = 2048;

export interface Turn {
  at: number;
  isRefused?: boolean;
}

/** Learns from a server's 429s how many requests it takes in a second, and spaces them to stay below that. */
export class Pace {
  #limit: { perSecond: number; since: number; climbMs: number } | undefined;
  #turns: Turn[] = [];
  #refusals: Turn[] = [];
  #nextAt = 0;
  #queue: Promise<unknown> = Promise.resolve();

  /** `stated` is a limit that the operator has published, and that is never tested. */
  constructor(private readonly stated = Infinity) {}

  /** Resolves when a request may leave. */
  async turn(signal?: AbortSignal): Promise<Turn> {
    if (!this.#limit && this.stated === Infinity) return this.#take();
    const turn = this.#queue.then(() => this.#wait(signal));
    this.#queue = turn.catch(() => undefined);
    return turn;
  }

  answered(turn: Turn, status: number): void {
    if (status !== 429) return void (this.#refusals.length = 0);
    turn.isRefused = true;
    const known = this.#limit;
    // It left at a pace that has been corrected since.
    if (known && turn.at < known.since) return;
    if (!known && this.#refusals.push(turn) < REFUSALS_THAT_SHOW_A_LIMIT) return;
    const firstAt = Math.min(turn.at, ...this.#refusals.splice(0).map(({ at }) => at));
    const taken = this.#turns.filter(({ at, isRefused }) => !isRefused && at <= firstAt && at > firstAt - WINDOW_MS);
    if (!known && taken.length === 0) return;

    const now = performance.now();
    if (!known) this.#nextAt = now + WINDOW_MS;
    this.#limit = {
      perSecond: Math.max(taken.length, known ? known.perSecond * STEEPEST_FALL : LOWEST_FIRST_GUESS, 1),
      since: Math.max(now, this.#nextAt),
      climbMs: known ? Math.min(known.climbMs * 2, LONGEST_CLIMB_MS) : FIRST_CLIMB_MS,
    };
  }

  /** Slowly up to the limit, and ever faster beyond it, so that one that was lifted is soon forgotten. */
  #gapMs(now: number): number {
    if (!this.#limit) return 0;
    const { perSecond, since, climbMs } = this.#limit;
    return WINDOW_MS / (perSecond * (1 - MARGIN + MARGIN * (Math.max(now - since, 0) / climbMs) ** 3));
  }

  async #wait(signal?: AbortSignal): Promise<Turn> {
    const roomAt = (this.#turns.at(-this.stated)?.at ?? -Infinity) + WINDOW_MS * (1 + MARGIN);
    const left = (): number => Math.max(this.#nextAt, roomAt) - performance.now();
    while (left() >= 1) await sleep(left(), undefined, { signal });
    const now = performance.now();
    const gap = this.#gapMs(now);
    // A timer that fired late does not slow those after it.
    this.#nextAt = Math.max(this.#nextAt, now - gap) + gap;
    return this.#take();
  }

  #take(): Turn {
    const turn = { at: performance.now() };
    if (this.#turns.push(turn) === 2 * TURNS_KEPT) this.#turns = this.#turns.slice(TURNS_KEPT);
    return turn;
  }
}

const servers = new Map<string, Pace>();

/** A server counts the requests of an address, so all the clients of a process share one pace. */
export function paceOf(baseUrl: string, stated?: number): Pace {
  return getOrMake(servers, baseUrl, () => new Pace(stated));
}
