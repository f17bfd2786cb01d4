import { setTimeout as sleep } from 'node:timers/promises';
import { systemCodeOf, TrustdeskError } from '@shared/errors/index';
import { isCertificateFault, isTimeout, slowStatusHost, unreachable } from './http-errors';
import type { NetworkClient, NetworkRequest } from './network-client';
import { paceOf, type Pace, type Turn } from './pace';
import { responsivenessOf, type Responsiveness } from './responsiveness';
import { ReplyTooLarge, Transport, type HttpReply, type HttpRequest } from './transport';

export interface HttpOptions {
  env?: Readonly<Record<string, string | undefined>>;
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

export const isTransient = ({ status }: HttpReply): boolean => status === 429 || status === 408 || status >= 500;

export function askedPause({ retryAfter }: HttpReply): number {
  if (!retryAfter) return 0;
  return (/^\d+$/.test(retryAfter) ? Number(retryAfter) * 1000 : Date.parse(retryAfter) - Date.now()) || 0;
}

/** Requests to one network, with back-off. It gives the last reply whatever its status, and throws if there was none. */
export class HttpClient implements NetworkClient {
  readonly transport: Transport;
  readonly #wake: HttpOptions['wake'];
  readonly #chosenMs: number | undefined;
  readonly #pace: Pace;
  readonly #server: Responsiveness | undefined;
  #awake: Promise<void> | undefined;

  constructor(
    private readonly baseUrl: string,
    { env = {}, wake, requestsPerSecond }: HttpOptions = {},
  ) {
    this.transport = new Transport(baseUrl, env);
    this.#wake = wake;
    const chosenMs = Number(env.TRUSTDESK_HTTP_TIMEOUT) * 1000;
    if (chosenMs > 0) this.#chosenMs = Math.min(chosenMs, LONGEST_TIMEOUT_MS);
    this.#pace = paceOf(baseUrl, requestsPerSecond);
    // A server that was just woken is known to be there, and a limit that the user chose is not shortened.
    if (!wake && !(chosenMs > 0)) this.#server = responsivenessOf(baseUrl);
  }

  async request(request: NetworkRequest): Promise<HttpReply> {
    const usualMs = this.#chosenMs ?? (request.isRelayed ? RELAYED_TIMEOUT_MS : TIMEOUT_MS);
    const { timeoutMs = usualMs, retryForMs = RETRY_FOR_MS, makeBody, isRelayed, ...sent } = request;
    let awake = this.#ensureAwake();
    await awake;
    let deadline = Date.now() + retryForMs;
    let mayWake = this.#wake !== undefined;
    for (let pause = FIRST_PAUSE_MS; ; pause *= 2) {
      let wait = pause * (0.75 + Math.random() / 2);
      const queuedAt = performance.now();
      const turn = await this.#turn(request.signal);
      if (retryForMs > 0) deadline += turn.at - queuedAt;
      if (makeBody) sent.body = await makeBody();
      try {
        const reply = await (isRelayed ? this.#relayed(sent, timeoutMs) : this.#attempt(sent, timeoutMs));
        this.#pace.answered(turn, reply.status);
        if (!isTransient(reply)) return reply;
        wait = Math.max(wait, askedPause(reply));
        if (Date.now() + wait > deadline) return reply;
      } catch (error) {
        request.signal?.throwIfAborted();
        if (mayWake && systemCodeOf(error) === 'ECONNREFUSED') {
          mayWake = false;
          if (this.#awake === awake) this.#awake = undefined;
          await (awake = this.#ensureAwake());
          deadline = Date.now() + retryForMs;
          continue;
        }
        const lasting =
          error instanceof TrustdeskError ||
          error instanceof ReplyTooLarge ||
          isCertificateFault(error) ||
          isTimeout(error);
        if (lasting || Date.now() + wait > deadline) throw unreachable(request.url, error);
      }
      await sleep(wait, undefined, { signal: request.signal });
    }
  }

  async node(): Promise<string> {
    return this.baseUrl;
  }

  close(): Promise<void> {
    return this.transport.close();
  }

  #turn(signal?: AbortSignal): Promise<Turn> {
    return this.#pace.turn(signal).catch((error: unknown) => Promise.reject(signal?.aborted ? signal.reason : error));
  }

  /** How long an issuer's host takes says nothing about the registry, unless that has fallen silent altogether. */
  async #relayed(request: HttpRequest, timeoutMs: number): Promise<HttpReply> {
    if (this.#server?.isSilent) return this.#attempt(request, timeoutMs);
    return this.transport.send(request, timeoutMs).catch((error: unknown) => {
      throw isTimeout(error) ? slowStatusHost(request.url, timeoutMs, error) : error;
    });
  }

  /** Only reads are cut short: a write may take its time, and giving up on one leaves its outcome open. */
  async #attempt(request: HttpRequest, timeoutMs: number): Promise<HttpReply> {
    const server = this.#server;
    if (!server || (request.method ?? 'GET') !== 'GET') return this.transport.send(request, timeoutMs);
    const askedAt = performance.now();
    const beginning = { withinMs: server.waitMs, onBegun: () => server.answered(askedAt) };
    try {
      return await this.transport.send(request, timeoutMs, beginning);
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
