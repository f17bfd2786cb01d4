import { getOrMake } from '@shared/maps';

/** Reaching a distant node for the first time can take 7 seconds. */
const FIRST_WAIT_MS = 8000;
const USUAL_WAIT_MS = 4000;
/** By then its connections are closed, and its name may have to be looked up again. */
const CONTACT_LASTS_MS = 30_000;
const BRIEF_WAIT_MS = 500;
const TIMES_THE_SLOWEST = 4;
/** After this long, a server that fell silent gets a full wait again. */
const SILENCE_REMEMBERED_MS = 5000;

/** How long a server's answers have taken to begin. It tells a silent server from a slow one. */
export class Responsiveness {
  #slowestMs = 0;
  #heardAt = -Infinity;
  #silentUntil = -Infinity;

  /** How long the next read should wait for its answer to begin. */
  get waitMs(): number {
    const isFirstContact = performance.now() - this.#heardAt > CONTACT_LASTS_MS;
    const full = isFirstContact ? FIRST_WAIT_MS : USUAL_WAIT_MS;
    return Math.max(this.isSilent ? BRIEF_WAIT_MS : full, this.#slowestMs * TIMES_THE_SLOWEST);
  }

  get isSilent(): boolean {
    return performance.now() < this.#silentUntil;
  }

  answered(askedAt: number): void {
    this.#heardAt = performance.now();
    this.#slowestMs = Math.max(this.#slowestMs, this.#heardAt - askedAt);
    this.#silentUntil = -Infinity;
  }

  /** A server that answered something else in the meantime is not silent, and a brief wait proves nothing. */
  timedOut(askedAt: number): void {
    const isSilent = this.#heardAt < askedAt && askedAt >= this.#silentUntil;
    if (isSilent) this.#silentUntil = performance.now() + SILENCE_REMEMBERED_MS;
  }
}

const servers = new Map<string, Responsiveness>();

/** Shared by all the clients of a process, so that detection and the reads after it wait out a silence once. */
export function responsivenessOf(baseUrl: string): Responsiveness {
  return getOrMake(servers, baseUrl, () => new Responsiveness());
}
