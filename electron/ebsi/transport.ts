import http from 'node:http';
import type { Readable } from 'node:stream';
import type { Dispatcher } from 'undici';
import { isLoopback } from '@shared/network';

export interface HttpRequest {
  url: string;
  method?: 'GET' | 'HEAD' | 'POST' | 'PUT' | 'DELETE';
  headers?: Record<string, string>;
  body?: string;
  signal?: AbortSignal;
  /** How the reply's bytes become its `body`. UTF-8 unless given. */
  encoding?: BufferEncoding;
}

export interface HttpReply {
  status: number;
  body: string;
  retryAfter?: string;
  /** The server's clock. */
  date?: string;
  etag?: string;
}

/** A shorter limit for an answer to begin, so that a large one may still take its time. */
export interface Beginning {
  withinMs: number;
  onBegun(): void;
}

type Route = (request: HttpRequest, timeoutMs: number, beginning?: Beginning) => Promise<HttpReply>;
type Env = Readonly<Record<string, string | undefined>>;

/** Some nodes' firewalls turn away a client that gives no name. */
const USER_AGENT = 'Trustdesk';

export const MAX_REPLY_BYTES = 8 * 1024 * 1024;

export class ReplyTooLarge extends Error {}

/** Calls `expire` unless the answer begins, and then ends, in time. */
function watchClock(expire: (error: Error) => void, timeoutMs: number, beginning?: Beginning) {
  const after = (ms: number) => setTimeout(() => expire(new DOMException('No answer in time.', 'TimeoutError')), ms);
  const [whole, start] = [after(timeoutMs), beginning && after(beginning.withinMs)];
  return {
    begun(): void {
      clearTimeout(start);
      beginning?.onBegun();
    },
    stop: () => [whole, start].forEach(clearTimeout),
  };
}

const underWay = new WeakMap<AbortSignal, Set<(reason: Error) => void>>();

/** One listener serves all of a signal's requests: Node's own `signal` option adds and removes several for each. */
function onAbort(signal: AbortSignal, end: (reason: Error) => void): () => void {
  const ends = underWay.get(signal) ?? new Set();
  if (!underWay.has(signal)) {
    underWay.set(signal, ends);
    listen(signal, ends);
  }
  ends.add(end);
  return () => void ends.delete(end);
}

function listen(signal: AbortSignal, ends: Set<(reason: Error) => void>): void {
  const endAll = (): void => ends.forEach((end) => end(new DOMException('The request was ended.', 'AbortError')));
  signal.addEventListener('abort', endAll, { once: true });
}

function readBody(stream: Readable, encoding: BufferEncoding = 'utf8'): Promise<string> {
  return new Promise((resolve, reject) => {
    const chunks: Buffer[] = [];
    let size = 0;
    stream.on('data', (chunk: Buffer) => {
      size += chunk.length;
      if (size > MAX_REPLY_BYTES) stream.destroy(new ReplyTooLarge());
      else chunks.push(chunk);
    });
    stream.once('error', reject);
    stream.once('end', () => resolve(Buffer.concat(chunks).toString(encoding)));
  });
}

/** Single requests to one origin, over kept-alive connections. Redirects are not followed. */
export class Transport {
  #route: Promise<Route> | undefined;
  #release: (() => unknown) | undefined;

  constructor(
    private readonly origin: string,
    private readonly env: Env,
  ) {}

  async send(request: HttpRequest, timeoutMs: number, beginning?: Beginning): Promise<HttpReply> {
    const headers = { 'user-agent': USER_AGENT, ...request.headers };
    return (await (this.#route ??= this.#chooseRoute()))({ ...request, headers }, timeoutMs, beginning);
  }

  async close(): Promise<void> {
    await this.#release?.();
    this.#route = undefined;
  }

  /** The proxy that the environment names for this origin, before `NO_PROXY` is applied. */
  get proxy(): string | undefined {
    if (isLoopback(this.origin)) return undefined;
    const { https_proxy, HTTPS_PROXY, http_proxy, HTTP_PROXY, all_proxy, ALL_PROXY } = this.env;
    const secure = this.origin.startsWith('https:') ? https_proxy || HTTPS_PROXY : undefined;
    const proxy = secure || http_proxy || HTTP_PROXY || all_proxy || ALL_PROXY;
    return proxy ? (proxy.includes('://') ? proxy : `http://${proxy}`) : undefined;
  }

  async #chooseRoute(): Promise<Route> {
    const { proxy } = this;
    const secure = this.origin.startsWith('https:');
    const ca = secure ? await (await import('./certificates')).trustedCertificates(this.env) : undefined;
    if (proxy) return this.#throughProxy(proxy, ca);
    const library = secure ? await import('node:https') : http;
    const agent = new library.Agent({ keepAlive: true, timeout: 4000, ...(ca && { ca }) });
    this.#release = () => agent.destroy();
    return ({ url, method, headers, body, signal, encoding }, timeoutMs, beginning) =>
      new Promise<HttpReply>((resolve, reject) => {
        signal?.throwIfAborted();
        const request = library.request(url, { method, headers, agent }, (reply) => {
          clock.begun();
          const { 'retry-after': retryAfter, date, etag } = reply.headers;
          const head = { status: reply.statusCode ?? 0, retryAfter, date, etag };
          readBody(reply, encoding).then((text) => resolve({ ...head, body: text }), reject);
        });
        const expire = (error: Error): void => {
          reject(error);
          request.destroy();
        };
        const clock = watchClock(expire, timeoutMs, beginning);
        request.on('error', reject).once('close', clock.stop);
        if (signal) request.once('close', onAbort(signal, expire));
        request.end(body);
      });
  }

  async #throughProxy(proxy: string, ca: string[] | undefined): Promise<Route> {
    const { EnvHttpProxyAgent, request } = await import('undici');
    const dispatcher: Dispatcher = new EnvHttpProxyAgent({
      httpProxy: proxy,
      httpsProxy: proxy,
      noProxy: this.env.no_proxy ?? this.env.NO_PROXY ?? '',
      ...(ca && { connect: { ca }, requestTls: { ca }, proxyTls: { ca } }),
    });
    this.#release = () => dispatcher.destroy();
    return async ({ url, signal, encoding, ...options }, timeoutMs, beginning) => {
      const deadline = new AbortController();
      const clock = watchClock((error) => deadline.abort(error), timeoutMs, beginning);
      try {
        const reply = await request(url, {
          ...options,
          dispatcher,
          signal: signal ? AbortSignal.any([signal, deadline.signal]) : deadline.signal,
        });
        clock.begun();
        const [retryAfter, date, etag] = ['retry-after', 'date', 'etag'].map((name) => [reply.headers[name]].flat()[0]);
        return { status: reply.statusCode, retryAfter, date, etag, body: await readBody(reply.body, encoding) };
      } finally {
        clock.stop();
      }
    };
  }
}
