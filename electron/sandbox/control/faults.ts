import { z } from 'zod';

const count = z.int().nonnegative();

const RequestFault = z.strictObject({
  /** A status to answer with; `drop` closes the connection first, `drop-reply` after the work is done. */
  answer: z.union([z.int().min(400).max(599), z.enum(['drop', 'drop-reply', 'hang'])]),
  /** Only requests whose description holds this text: `GET /path?query`, or `POST /path <JSON-RPC method>`. */
  match: z.string().default(''),
  /** Only each n-th of those. */
  every: z.int().positive().default(1),
  /** At most this often. */
  times: count.optional(),
  retryAfterSeconds: count.optional(),
});
export type RequestFault = z.output<typeof RequestFault>;

export const FaultPlan = z.strictObject({
  latencyMs: count.default(0),
  requests: z.array(RequestFault).default([]),
  /** This many transactions get their hash and are then lost. */
  dropTransactions: count.default(0),
  miningDelayMs: count.default(0),
  /** Transactions wait in the pool until a later plan lets them through. */
  holdMining: z.boolean().default(false),
  /** How long after a block REST still shows the state before it. */
  readLagMs: count.default(0),
  /** How long new access tokens really last. They still announce two hours. */
  tokenLifetimeSeconds: count.optional(),
  /** The part of each built transaction that is not what was asked for. */
  alterBuilt: z.enum(['data', 'to', 'chainId', 'nonce', 'value', 'from']).optional(),
});
export type FaultPlan = z.input<typeof FaultPlan>;

/** The misbehaviour that a test has asked for, and a count of what was asked of the sandbox. */
export class Faults {
  current = FaultPlan.parse({});
  #matches = new Map<RequestFault, number>();
  #requests: Map<string, number> | undefined;

  set(plan: z.output<typeof FaultPlan>): void {
    this.current = plan;
    this.#matches = new Map();
  }

  /** Counts the request, and gives the fault that it is to meet. */
  meet(description: string): RequestFault | undefined {
    this.#requests?.set(description, (this.#requests.get(description) ?? 0) + 1);
    for (const fault of this.current.requests) {
      if (!description.includes(fault.match)) continue;
      const matches = (this.#matches.get(fault) ?? 0) + 1;
      this.#matches.set(fault, matches);
      if (matches % fault.every === 0 && matches / fault.every <= (fault.times ?? Infinity)) return fault;
    }
    return undefined;
  }

  dropsTransaction(): boolean {
    if (this.current.dropTransactions === 0) return false;
    this.current.dropTransactions--;
    return true;
  }

  /** Nothing is counted before the first call, so that a long-lived sandbox does not grow. */
  startCounting(): void {
    this.#requests = new Map();
  }

  get counts(): Record<string, number> {
    return Object.fromEntries(this.#requests ?? []);
  }
}
