import pLimit, { type LimitFunction } from 'p-limit';
import { detailOf } from '@ebsi/http-errors';
import type { NetworkClient, NetworkRequest } from '@ebsi/network-client';
import { askedPause, Backoff, isTransient, type RetryRule } from '@net/backoff';
import { isTimeout } from '@net/errors';
import type { HttpReply } from '@net/transport';
import { hasCode, TrustdeskError } from '@shared/errors/index';

const RETRIES: RetryRule = { firstPauseMs: 20, withinMs: 3500, attempts: 8 };
const LONGEST_ASKED_PAUSE_MS = 30_000;
const SLOW_DOWN_EVERY_MS = 500;
/** Whatever is under way when a server's limit is first met gets refused, so a sync starts with little. */
const FIRST_CONCURRENCY = 6;

/** The registry did not answer the question. `server`: it failed on this one, and may well answer others. */
export class Outage extends TrustdeskError {
  constructor(
    message: string,
    readonly fault: 'server' | 'connection' | 'refusal',
  ) {
    super('NETWORK_UNAVAILABLE', message);
  }
}

/** EBSI reports an issuer's broken proxy as an error of its own, which no retry mends. */
const blamesProxy = ({ status, body }: HttpReply): boolean =>
  status === 500 && /Status List Credential|Invalid Proxy/.test(body.slice(0, 1000));

const isTurnedAway = ({ status }: HttpReply): boolean =>
  (status >= 300 && status < 400) || [401, 403, 407].includes(status);

/** Keeps a bounded number of requests under way. Each 429 halves that number, and each answer wins a little back. */
export class SyncHttp implements NetworkClient {
  requests = 0;
  #limit: number;
  #slowedAt = 0;
  readonly #inTurn: LimitFunction;

  constructor(
    private readonly inner: NetworkClient,
    private readonly concurrency: number,
    private readonly signal: AbortSignal,
  ) {
    this.#limit = Math.min(concurrency, FIRST_CONCURRENCY);
    this.#inTurn = pLimit(this.#limit);
  }

  node(signal?: AbortSignal): Promise<string> {
    return this.inner.node(signal);
  }

  async close(): Promise<void> {}

  request(request: NetworkRequest): Promise<HttpReply> {
    return this.#inTurn(() => this.#withRetries({ ...request, signal: this.signal }));
  }

  async #withRetries(request: NetworkRequest): Promise<HttpReply> {
    const backoff = new Backoff(RETRIES, this.signal);
    for (;;) {
      const askedAt = Date.now();
      const answer = await this.#once(request);
      if (!('outage' in answer)) return answer;
      // Waiting as we were asked to, or for our turn, is no sign of an outage.
      backoff.extend(answer.pause + (answer.outage.fault === 'refusal' ? Date.now() - askedAt : 0));
      if (answer.pause > LONGEST_ASKED_PAUSE_MS || !(await backoff.again(answer.pause))) throw answer.outage;
    }
  }

  async #once(request: NetworkRequest): Promise<HttpReply | { outage: Outage; pause: number }> {
    this.signal.throwIfAborted();
    this.requests++;
    let reply: HttpReply;
    try {
      reply = await this.inner.request({ ...request, retryForMs: 0 });
    } catch (error) {
      if (!hasCode(error, 'NETWORK_UNAVAILABLE')) throw error;
      return { outage: new Outage(error.message, isTimeout(error.cause) ? 'server' : 'connection'), pause: 0 };
    }
    this.#adapt(reply);
    if (blamesProxy(reply) || !(isTransient(reply) || isTurnedAway(reply))) return reply;
    const detail = detailOf(reply);
    const message = `${new URL(await this.node()).host} answered HTTP ${reply.status}${detail && ` (${detail})`}.`;
    if (isTurnedAway(reply)) throw new Outage(message, 'refusal');
    return { outage: new Outage(message, reply.status >= 500 ? 'server' : 'refusal'), pause: askedPause(reply) };
  }

  #adapt({ status }: HttpReply): void {
    if (status !== 429) this.#limit = Math.min(this.concurrency, this.#limit + 1 / this.#limit);
    else if (Date.now() - this.#slowedAt > SLOW_DOWN_EVERY_MS) {
      this.#slowedAt = Date.now();
      this.#limit = Math.max(1, this.#limit / 2);
    }
    this.#inTurn.concurrency = Math.floor(this.#limit);
  }
}
