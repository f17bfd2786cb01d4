import { systemCodeOf, TrustdeskError } from '@shared/errors/index';
import { askedPause, Backoff, isTransient } from './backoff';
import { isCertificateFault, isTimeout, ReplyTooLarge, slowStatusHost, unreachable } from './errors';
import { paceOf, type Pace, type Turn } from './pace';
import { responsivenessOf, type Responsiveness } from './responsiveness';
import type { Env } from './route';
import { Transport, type HttpReply, type HttpRequest } from './transport';

export interface HttpOptions {
  env?: Env;
  /** Brings the server up. It is called before the first request, and again when a connection is refused. */
  wake?: () => Promise<void>;
  /** A limit that the operator has published. Any other is learned. */
  requestsPerSecond?: number;
}

export interface Timeouts {
  /** For one attempt. */
  timeoutMs?: number;
  /** No attempt starts later than this after the first. 0 means a single attempt. */
  retryForMs?: number;
  /** The registry fetches the answer from an issuer's host, which may take its time. */
  isRelayed?: boolean;
  /** For a body that is good for one attempt only. */
  makeBody?: () => Promise<string>;
}

const TIMEOUT_MS = 12_000;
/** The registry itself waits 15 seconds for an issuer's host. */
const RELAYED_TIMEOUT_MS = 20_000;
const LONGEST_TIMEOUT_MS = 3_600_000;
const RETRY_FOR_MS = 2500;
const FIRST_PAUSE_MS = 40;

const isLasting = (error: unknown): boolean =>
  error instanceof TrustdeskError || error instanceof ReplyTooLarge || isCertificateFault(error) || isTimeout(error);

/** Requests to one network, with back-off. It gives the last reply whatever its status, and throws if there was none. */
export class HttpClient {
  readonly #transport: Transport;
  readonly #wake: HttpOptions['wake'];
  readonly #chosenMs: number | undefined;
  readonly #pace: Pace;
  readonly #server: Responsiveness | undefined;
  #awake: Promise<void> | undefined;

  constructor(
    private readonly baseUrl: string,
    { env = {}, wake, requestsPerSecond }: HttpOptions = {},
  ) {
    this.#transport = new Transport(env);
    this.#wake = wake;
    const chosenMs = Number(env.TRUSTDESK_HTTP_TIMEOUT) * 1000;
    if (chosenMs > 0) this.#chosenMs = Math.min(chosenMs, LONGEST_TIMEOUT_MS);
    this.#pace = paceOf(baseUrl, requestsPerSecond);
    // A server that was just woken is known to be there, and a limit that the user chose is not shortened.
    if (!wake && !(chosenMs > 0)) this.#server = responsivenessOf(baseUrl);
  }

  async request(request: HttpRequest & Timeouts): Promise<HttpReply> {
    const usualMs = this.#chosenMs ?? (request.isRelayed ? RELAYED_TIMEOUT_MS : TIMEOUT_MS);
    const { timeoutMs = usualMs, retryForMs = RETRY_FOR_MS, makeBody, isRelayed, ...sent } = request;
    const newBackoff = () => new Backoff({ firstPauseMs: FIRST_PAUSE_MS, withinMs: retryForMs }, sent.signal);
    const awake = this.#ensureAwake();
    await awake;
    let backoff = newBackoff();
    let mayWake = this.#wake !== undefined;
    for (;;) {
      const queuedAt = performance.now();
      const turn = await this.#turn(sent.signal);
      if (retryForMs > 0) backoff.extend(turn.at - queuedAt);
      if (makeBody) sent.body = await makeBody();
      try {
        const reply = await (isRelayed ? this.#relayed(sent, timeoutMs) : this.#attempt(sent, timeoutMs));
        this.#pace.answered(turn, reply.status);
        if (!isTransient(reply) || !(await backoff.again(askedPause(reply)))) return reply;
      } catch (error) {
        sent.signal?.throwIfAborted();
        if (mayWake && systemCodeOf(error) === 'ECONNREFUSED') {
          mayWake = false;
          if (this.#awake === awake) this.#awake = undefined;
          await this.#ensureAwake();
          backoff = newBackoff();
        } else if (isLasting(error) || !(await backoff.again())) throw unreachable(sent.url, error);
      }
    }
  }

  async node(): Promise<string> {
    return this.baseUrl;
  }

  close(): Promise<void> {
    return this.#transport.close();
  }

  #turn(signal?: AbortSignal): Promise<Turn> {
    return this.#pace.turn(signal).catch((error: unknown) => Promise.reject(signal?.aborted ? signal.reason : error));
  }

  /** How long an issuer's host takes says nothing about the registry, unless that has fallen silent altogether. */
  async #relayed(request: HttpRequest, timeoutMs: number): Promise<HttpReply> {
    if (this.#server?.isSilent) return this.#attempt(request, timeoutMs);
    return this.#transport.send(request, { timeoutMs }).catch((error: unknown) => {
      throw isTimeout(error) ? slowStatusHost(request.url, timeoutMs, error) : error;
    });
  }

  /** Only reads are cut short: a write may take its time, and giving up on one leaves its outcome open. */
  async #attempt(request: HttpRequest, timeoutMs: number): Promise<HttpReply> {
    const server = this.#server;
    if (!server || (request.method ?? 'GET') !== 'GET' || request.body !== undefined)
      return this.#transport.send(request, { timeoutMs });
    const askedAt = performance.now();
    const beginning = { beginWithinMs: server.waitMs, onBegun: () => server.answered(askedAt) };
    try {
      return await this.#transport.send(request, { timeoutMs, ...beginning });
    } catch (error) {
      if (isTimeout(error)) server.timedOut(askedAt);
      throw error;
    }
  }

  #ensureAwake(): Promise<void> | undefined {
    return (this.#awake ??= this.#wake?.().catch((error: unknown) => {
      this.#awake = undefined;
      throw error;
    }));
  }
}
