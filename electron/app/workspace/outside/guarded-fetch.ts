import { Buffer } from 'node:buffer';
import { lookup } from 'node:dns/promises';
import http, { type IncomingHttpHeaders, type IncomingMessage } from 'node:http';
import https from 'node:https';
import net from 'node:net';
import { isCertificateFault } from '@ebsi/http-errors';
import { systemCodeOf, TrustdeskError } from '@shared/errors/index';
import { revealInvisible } from '@shared/text';
import { isPublicAddress } from './addresses';
import { hostnameOf, openSocket, portOf, proxyFor, type Destination, type Env } from './route';

export interface GuardedRequest {
  url: string;
  method?: string;
  headers?: Record<string, string>;
  body?: string | Uint8Array;
  /** The answer's body comes in base64. */
  binary?: boolean;
  signal?: AbortSignal;
  /** A redirect is given to the caller, and not followed. */
  keepRedirect?: boolean;
}

export interface GuardedResponse {
  status: number;
  headers: IncomingHttpHeaders;
  body: string;
  /** After redirects. */
  url: string;
}

export interface Guard {
  /** Whether a host may be contacted. Asked again at each redirect. */
  allows(url: URL): boolean;
  /** Whether the operator configured this origin, which exempts it from the https and address rules. */
  isConfigured?(url: URL): boolean;
  /** For an answer that is signed, and checked by whoever asks. The address rules hold all the same. */
  allowsHttp?: boolean;
  maxBytes?: number;
  /** For the whole exchange, redirects included. */
  timeoutMs?: number;
  /** Names the proxy and the private authorities. The process's own unless given. */
  env?: Env;
  resolve?(hostname: string): Promise<string[]>;
  connect?(destination: Destination): net.Socket;
}

const OUTSIDE_LIMITS = { bytes: 8 * 1024 * 1024, timeoutMs: 5000, redirects: 3 };

/** Thrown for the first host on the way that nobody has consented to. */
export class HostNotAllowed extends TrustdeskError {
  constructor(readonly host: string) {
    super('HOST_NOT_ALLOWED', `${host} is not among the hosts that may be contacted.`);
  }
}

/** The one way to a host that a stranger named. Throws `HOST_NOT_ALLOWED`, `HOST_REFUSED` or `HOST_UNAVAILABLE`. */
export async function guardedFetch(request: GuardedRequest, guard: Guard): Promise<GuardedResponse> {
  const { timeoutMs = OUTSIDE_LIMITS.timeoutMs, maxBytes = OUTSIDE_LIMITS.bytes, env = process.env } = guard;
  const deadline = AbortSignal.timeout(timeoutMs);
  const signal = request.signal ? AbortSignal.any([deadline, request.signal]) : deadline;
  if (!URL.canParse(request.url)) throw new TrustdeskError('HOST_REFUSED', 'The address is not a URL.');
  let url = new URL(request.url);
  let { headers } = request;

  try {
    for (let redirects = 0; ; redirects++) {
      const proxy = proxyFor(url, env);
      const addresses = await untilAborted(admit(url, guard, proxy), signal);
      const connect = guard.connect ?? ((destination: Destination) => openSocket(destination, { proxy, env, signal }));
      const response = await sendToAny(addresses, url, { ...request, headers, signal }, connect);
      const { statusCode: status = 0, headers: received } = response;
      // A body is never sent on to a second address.
      const isRedirect = [301, 302, 303, 307, 308].includes(status) && request.body === undefined;
      if (!isRedirect || request.keepRedirect || received.location === undefined) {
        const bytes = await readBody(response, url, maxBytes);
        const body = request.binary ? bytes.toString('base64') : new TextDecoder().decode(bytes);
        return { status, headers: received, body, url: url.href };
      }
      response.destroy();
      if (redirects === OUTSIDE_LIMITS.redirects) throw refused(url, 'redirects too often');
      const next = new URL(received.location, url);
      if (next.origin !== url.origin) headers = headers?.accept ? { accept: headers.accept } : {};
      url = next;
    }
  } catch (cause) {
    if (cause instanceof TrustdeskError) throw cause;
    const reason = deadline.aborted
      ? `did not answer within ${timeoutMs / 1000} seconds`
      : `could not be reached (${systemCodeOf(cause) || 'no usable answer'})`;
    const hint = isCertificateFault(cause) ? ' If it uses a private authority, name that in NODE_EXTRA_CA_CERTS.' : '';
    throw new TrustdeskError('HOST_UNAVAILABLE', `${url.host} ${reason}.${hint}`, { cause });
  }
}

function refused(url: URL, predicate: string): TrustdeskError {
  return new TrustdeskError('HOST_REFUSED', `${revealInvisible(url.host || url.protocol)} ${predicate}.`);
}

function unchecked({ host, origin }: URL, cause: unknown): TrustdeskError {
  const remedy = `To leave the lookup to the proxy, allow the origin ${origin}.`;
  const message = `${host} could not be looked up here, so its address cannot be checked. ${remedy}`;
  return new TrustdeskError('HOST_UNAVAILABLE', message, { cause });
}

/** Consent comes before the lookup, since a lookup alone tells the host's owner that someone is looking. */
async function admit(url: URL, guard: Guard, proxy: URL | undefined): Promise<string[]> {
  if (!/^https?:$/.test(url.protocol) || url.username || url.password) throw refused(url, 'is not a plain web address');
  const isConfigured = guard.isConfigured?.(url) ?? false;
  if (!isConfigured && !guard.allows(url)) throw new HostNotAllowed(url.host);
  if (!isConfigured && !guard.allowsHttp && url.protocol !== 'https:') throw refused(url, 'is not reached over https');

  const hostname = hostnameOf(url);
  if (proxy && isConfigured) return [hostname];
  // A proxy is given the address that was checked: its own lookup of the name might lead elsewhere.
  const addresses = net.isIP(hostname)
    ? [hostname]
    : await (guard.resolve ?? resolveWithSystem)(hostname).catch((cause: unknown) => {
        throw proxy ? unchecked(url, cause) : cause;
      });
  if (!isConfigured && !addresses.every(isPublicAddress)) throw refused(url, 'is not at a public address');
  return addresses;
}

async function resolveWithSystem(hostname: string): Promise<string[]> {
  return (await lookup(hostname, { all: true })).toSorted((a, b) => a.family - b.family).map(({ address }) => address);
}

type Connect = (destination: Destination) => net.Socket | Promise<net.Socket>;

async function sendToAny(
  addresses: string[],
  url: URL,
  request: GuardedRequest,
  connect: Connect,
): Promise<IncomingMessage> {
  let failure: unknown;
  for (const address of addresses.slice(0, 4)) {
    try {
      return await send(address, url, request, connect);
    } catch (error) {
      failure = error;
      if (!['ECONNREFUSED', 'ENETUNREACH', 'EHOSTUNREACH', 'EADDRNOTAVAIL'].includes(systemCodeOf(error))) break;
    }
  }
  throw failure;
}

async function send(address: string, url: URL, request: GuardedRequest, connect: Connect): Promise<IncomingMessage> {
  const isSecure = url.protocol === 'https:';
  const socket = await connect({ address, port: portOf(url), tlsHost: isSecure ? hostnameOf(url) : undefined });
  const { body, method = body === undefined ? 'GET' : 'POST', headers, signal } = request;
  return new Promise((resolve, reject) => {
    const options = {
      method,
      signal,
      headers: { ...headers, host: url.host },
      createConnection: () => socket,
    };
    (isSecure ? https : http).request(url, options, resolve).on('error', reject).end(body);
  });
}

async function readBody(response: IncomingMessage, url: URL, maxBytes: number): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of response as AsyncIterable<Buffer>) {
    if ((size += chunk.length) > maxBytes) throw refused(url, `sent more than ${maxBytes} bytes`);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

function untilAborted<Result>(work: Promise<Result>, signal: AbortSignal): Promise<Result> {
  return new Promise((resolve, reject) => {
    const abort = () => reject(signal.reason);
    if (signal.aborted) abort();
    signal.addEventListener('abort', abort, { once: true });
    work.then(resolve, reject).finally(() => signal.removeEventListener('abort', abort));
  });
}
