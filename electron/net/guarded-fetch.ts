import { lookup } from 'node:dns/promises';
import { isIP } from 'node:net';
import ipaddr from 'ipaddr.js';
import { systemCodeOf, TrustdeskError } from '@shared/errors/index';
import { revealInvisible } from '@shared/text';
import { isCertificateFault, isTimeout, ProxyFault, ReplyTooLarge } from './errors';
import { hostnameOf, proxyFor, type Env, type PinnedAddress } from './route';
import { Transport, type HttpReply, type HttpRequest } from './transport';

export interface GuardedRequest extends HttpRequest {
  /** A redirect is given to the caller, and not followed. */
  keepRedirect?: boolean;
}

export interface GuardedResponse extends HttpReply {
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
  connect?: PinnedAddress['connect'];
}

const TIMEOUT_MS = 5000;
const MOST_REDIRECTS = 3;
const MOST_ADDRESSES = 4;
const NO_WAY_THERE = ['ECONNREFUSED', 'ENETUNREACH', 'EHOSTUNREACH', 'EADDRNOTAVAIL'];

/** Thrown for the first host on the way that nobody has consented to. */
export class HostNotAllowed extends TrustdeskError {
  constructor(readonly host: string) {
    super('HOST_NOT_ALLOWED', `${host} is not among the hosts that may be contacted.`);
  }
}

/** The one way to a host that a stranger named. Throws `HOST_NOT_ALLOWED`, `HOST_REFUSED` or `HOST_UNAVAILABLE`. */
export async function guardedFetch(request: GuardedRequest, guard: Guard): Promise<GuardedResponse> {
  const { timeoutMs = TIMEOUT_MS } = guard;
  const deadline = AbortSignal.timeout(timeoutMs);
  const signal = request.signal ? AbortSignal.any([deadline, request.signal]) : deadline;
  if (!URL.canParse(request.url)) throw new TrustdeskError('HOST_REFUSED', 'The address is not a URL.');
  let url = new URL(request.url);
  let { headers } = request;

  try {
    for (let redirects = 0; ; redirects++) {
      const reply = await sendToHost(url, { ...request, url: url.href, headers, signal }, { ...guard, timeoutMs });
      const { location } = reply.headers;
      // A body is never sent on to a second address.
      const isRedirect = [301, 302, 303, 307, 308].includes(reply.status) && request.body === undefined;
      if (!isRedirect || request.keepRedirect || location === undefined) return { ...reply, url: url.href };
      if (redirects === MOST_REDIRECTS) throw refused(url, 'redirects too often');
      const next = new URL(location, url);
      if (next.origin !== url.origin) headers = headers?.accept ? { accept: headers.accept } : {};
      url = next;
    }
  } catch (cause) {
    if (cause instanceof TrustdeskError) throw cause;
    if (cause instanceof ReplyTooLarge) throw refused(url, `sent more than ${cause.maxBytes} bytes`);
    if (cause instanceof ProxyFault) throw new TrustdeskError('HOST_UNAVAILABLE', cause.message, { cause });
    const reason =
      deadline.aborted || isTimeout(cause)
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
  const addresses = isIP(hostname)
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

async function sendToHost(
  url: URL,
  request: HttpRequest & { signal: AbortSignal },
  guard: Guard & { timeoutMs: number },
): Promise<HttpReply> {
  const { env = process.env } = guard;
  const proxy = proxyFor(url, env);
  let failure: unknown;
  for (const address of (await untilAborted(admit(url, guard, proxy), request.signal)).slice(0, MOST_ADDRESSES)) {
    // A transport of its own, so that no request takes a connection that another rule admitted.
    const transport = new Transport(env, { address, connect: guard.connect });
    try {
      return await transport.send(request, guard);
    } catch (error) {
      failure = error;
      if (!NO_WAY_THERE.includes(systemCodeOf(error))) break;
    } finally {
      await transport.close();
    }
  }
  throw failure;
}

function untilAborted<Result>(work: Promise<Result>, signal: AbortSignal): Promise<Result> {
  return new Promise((resolve, reject) => {
    const abort = () => reject(signal.reason);
    if (signal.aborted) abort();
    signal.addEventListener('abort', abort, { once: true });
    work.then(resolve, reject).finally(() => signal.removeEventListener('abort', abort));
  });
}

const GLOBAL_UNICAST = ipaddr.IPv6.parseCIDR('2000::/3');

/** False for loopback, private, link-local and reserved ranges, and for IPv6 forms that carry an IPv4 address. */
export function isPublicAddress(address: string): boolean {
  if (!ipaddr.isValid(address)) return false;
  const parsed = ipaddr.parse(address);
  return parsed.range() === 'unicast' && (parsed instanceof ipaddr.IPv4 || parsed.match(GLOBAL_UNICAST));
}
