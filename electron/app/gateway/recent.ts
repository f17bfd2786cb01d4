import { LRUCache } from 'lru-cache';

/** How soon a replica sees what another wrote. Its own writes count at once. */
export const REPLICA_LAG_MS = 1000;

/** Answers that are reused for a while. Callers that arrive together share one question, and a failure is not kept. */
export class Recent<Value> {
  readonly #answers: LRUCache<string, Promise<Value>>;

  constructor(
    private readonly reuseMs: number,
    private readonly isWorthKeeping: (value: Value) => boolean = () => true,
  ) {
    this.#answers = new LRUCache({ max: 2000, ttl: Math.max(reuseMs, 1) });
  }

  get(key: string, ask: () => Promise<Value>): Promise<Value> {
    if (this.reuseMs === 0) return ask();
    const known = this.#answers.get(key);
    if (known) return known;
    const answer = ask();
    const drop = () => this.#answers.peek(key) === answer && this.#answers.delete(key);
    this.#answers.set(key, answer);
    answer.then((value) => this.isWorthKeeping(value) || drop(), drop);
    return answer;
  }

  forget(key?: string): void {
    if (key === undefined) this.#answers.clear();
    else this.#answers.delete(key);
  }
}
