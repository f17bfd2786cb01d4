import { setMaxListeners } from 'node:events';
import type { IncomingHttpHeaders } from 'node:http';
import { unescape } from 'node:querystring';
import type { Dispatcher } from 'undici';
import { blameProxy, ReplyTooLarge } from './errors';
import { openRoute, type Env, type PinnedAddress, type Route } from './route';

export interface HttpRequest {
  url: string;
  /** POST if there is a body, else GET. */
  method?: string;
  headers?: Record<string, string>;
  body?: string | Uint8Array;
  signal?: AbortSignal;
  /** The reply's body comes in base64. */
  binary?: boolean;
}

export interface HttpReply {
  status: number;
  headers: IncomingHttpHeaders;
  body: string;
}

export interface Limits {
  timeoutMs?: number;
  /** A shorter limit for the answer to begin, so that a large one may still take its time. */
  beginWithinMs?: number;
  maxBytes?: number;
  onBegun?(): void;
  onData?(chunk: Buffer): void;
}

export const MAX_REPLY_BYTES = 8 * 1024 * 1024;
/** Some nodes' firewalls turn away a client that gives no name. */
const USER_AGENT = 'Trustdesk';

const utf8 = new TextDecoder();

function headersFor({ host, username, password }: URL, given: HttpRequest['headers'] = {}): Record<string, string> {
  const headers: Record<string, string> = { host, 'user-agent': USER_AGENT };
  if (username) headers.authorization = `Basic ${Buffer.from(unescape(`${username}:${password}`)).toString('base64')}`;
  for (const [name, value] of Object.entries(given)) headers[name.toLowerCase()] = value;
  return headers;
}

/** Of a header that a server repeats, the first counts. */
function firstOfEach(headers: IncomingHttpHeaders): IncomingHttpHeaders {
  for (const [name, value] of Object.entries(headers)) if (Array.isArray(value)) headers[name] = value[0];
  return headers;
}

function exchange(route: Route, url: URL, request: HttpRequest, limits: Limits): Promise<HttpReply> {
  const { body, method = body === undefined ? 'GET' : 'POST', signal } = request;
  const { maxBytes = MAX_REPLY_BYTES } = limits;
  return new Promise((resolve, reject) => {
    signal?.throwIfAborted();
    const reply: HttpReply = { status: 0, headers: {}, body: '' };
    const chunks: Buffer[] = [];
    let size = 0;
    let sending: Dispatcher.DispatchController | undefined;
    let failure: Error | undefined;

    const after = (ms?: number) =>
      ms && setTimeout(() => fail(new DOMException('No answer in time.', 'TimeoutError')), ms);
    const [whole, beginning] = [after(limits.timeoutMs), after(limits.beginWithinMs)];
    const abort = (): void => fail(new DOMException('The request was ended.', 'AbortError'));
    if (signal) setMaxListeners(0, signal);
    signal?.addEventListener('abort', abort);

    function finish(): void {
      [whole, beginning].forEach(clearTimeout);
      signal?.removeEventListener('abort', abort);
    }

    function fail(error: Error): void {
      if (failure) return;
      finish();
      reject((failure = error));
      sending?.abort(error);
    }

    const target = { origin: route.origin, path: url.pathname + url.search, headersTimeout: 0, bodyTimeout: 0 };
    route.dispatcher.dispatch(
      { ...target, method, headers: headersFor(url, request.headers), body },
      {
        // What failed while it waited for a connection is never sent.
        onRequestStart: (controller) => (failure ? controller.abort(failure) : void (sending = controller)),
        onResponseStart(_controller, status, headers) {
          clearTimeout(beginning);
          limits.onBegun?.();
          Object.assign(reply, { status, headers: firstOfEach(headers) });
        },
        onResponseData(_controller, chunk) {
          if ((size += chunk.length) > maxBytes) return fail(new ReplyTooLarge(maxBytes));
          chunks.push(chunk);
          limits.onData?.(chunk);
        },
        onResponseEnd() {
          finish();
          const bytes = Buffer.concat(chunks);
          resolve({ ...reply, body: request.binary ? bytes.toString('base64') : utf8.decode(bytes) });
        },
        onResponseError: (_controller, error) => fail(route.proxy && !sending ? blameProxy(route.proxy, error) : error),
      },
    );
  });
}

/** Every request leaves here: one attempt, over kept-alive connections. Redirects are not followed. */
export class Transport {
  readonly #routes = new Map<string, { route: Promise<Route>; closing: AbortController }>();

  constructor(
    private readonly env: Env = {},
    private readonly pin?: PinnedAddress,
  ) {}

  async send(request: HttpRequest, limits: Limits): Promise<HttpReply> {
    const url = new URL(request.url);
    return exchange(await this.#routeTo(url), url, request, limits);
  }

  async close(): Promise<void> {
    const routes = [...this.#routes.values()];
    this.#routes.clear();
    await Promise.allSettled(routes.map(async ({ route }) => (await route).dispatcher.destroy()));
    for (const { closing } of routes) closing.abort();
  }

  #routeTo(url: URL): Promise<Route> {
    const known = this.#routes.get(url.origin);
    if (known) return known.route;
    const closing = new AbortController();
    setMaxListeners(0, closing.signal);
    const route = openRoute(url, this.env, closing.signal, this.pin);
    this.#routes.set(url.origin, { route, closing });
    return route;
  }
}
