import { z } from 'zod';

const count = z.int().nonnegative();

export const wei = z.union([count, z.string().regex(/^\d{1,78}$/)]);

const RequestFault = z.strictObject({
  /**
   * A status to answer with; `drop` closes the connection first, `drop-reply` after the work is done.
   * `ledger-failure` answers as a registry does whose own call to the ledger has failed.
   */
  answer: z.union([z.int().min(400).max(599), z.enum(['drop', 'drop-reply', 'hang', 'ledger-failure'])]),
  /** Of the problem that comes with a status. */
  title: z.string().default('Injected Fault'),
  detail: z.string().default('The sandbox was told to fail this request'),
  /** Only requests whose description holds this text: `GET /path?query`, or `POST /path <JSON-RPC method>`. */
  match: z.string().default(''),
  /** Only each n-th of those. */
  every: z.int().positive().default(1),
  /** At most this often. */
  times: count.optional(),
  retryAfterSeconds: count.optional(),
});
export type RequestFault = z.output<typeof RequestFault>;

const OVER_THE_LIMIT = RequestFault.parse({ answer: 429, title: 'Too Many Requests', detail: 'Rate limit exceeded' });

export const FaultPlan = z.strictObject({
  latencyMs: count.default(0),
  /** Further requests within any one second get a 429 without Retry-After. Those do not count towards the limit. */
  requestsPerSecond: z.int().positive().optional(),
  requests: z.array(RequestFault).default([]),
  /** This many transactions get their hash and are then lost. */
  dropTransactions: count.default(0),
  miningDelayMs: count.default(0),
  /** Transactions wait in the pool until a later plan lets them through. */
  holdMining: z.boolean().default(false),
  /** How long after a block REST still shows the state before it. */
  readLagMs: count.default(0),
  /** A second node that lags still reports the latest block. */
  hideLag: z.boolean().default(false),
  /** A revoked attribute is shown as it was before. */
  hideRevocations: z.boolean().default(false),
  /** How far apart the ends of an `eth_getLogs` range may be. The default is Besu's. */
  maxLogRange: count.default(5000),
  /** How often Core adds an empty block. */
  blockPeriodMs: z.int().positive().default(200),
  /** The least that Core takes for a unit of gas. */
  gasPriceWei: wei.default(0),
  /** What an account has before its first fee: one ether where gas has a price, unless given. */
  startingBalanceWei: wei.optional(),
  /** The function that Core's `/abi` lists with one more argument than it has. */
  alterAbi: z.string().optional(),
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
  /** When the requests of the last second were let through. */
  #admittedAt: number[] = [];
  /** How many requests the rate limit has refused since counting began. */
  refused = 0;

  set(plan: z.output<typeof FaultPlan>): void {
    this.current = plan;
    this.#matches = new Map();
  }

  /** Counts the request, and gives the fault that it is to meet. */
  meet(description: string): RequestFault | undefined {
    this.#requests?.set(description, (this.#requests.get(description) ?? 0) + 1);
    if (this.#isOverTheLimit()) return OVER_THE_LIMIT;
    for (const fault of this.current.requests) {
      if (!description.includes(fault.match)) continue;
      const matches = (this.#matches.get(fault) ?? 0) + 1;
      this.#matches.set(fault, matches);
      if (matches % fault.every === 0 && matches / fault.every <= (fault.times ?? Infinity)) return fault;
    }
    return undefined;
  }

  #isOverTheLimit(): boolean {
    const { requestsPerSecond } = this.current;
    if (requestsPerSecond === undefined) return false;
    const now = performance.now();
    this.#admittedAt = this.#admittedAt.filter((time) => now - time < 1000);
    const isOver = this.#admittedAt.length >= requestsPerSecond;
    if (isOver) this.refused++;
    else this.#admittedAt.push(now);
    return isOver;
  }

  dropsTransaction(): boolean {
    if (this.current.dropTransactions === 0) return false;
    this.current.dropTransactions--;
    return true;
  }

  /** Nothing is counted before the first call, so that a long-lived sandbox does not grow. */
  startCounting(): void {
    this.#requests = new Map();
    this.refused = 0;
  }

  get counts(): Record<string, number> {
    return Object.fromEntries(this.#requests ?? []);
  }
}
