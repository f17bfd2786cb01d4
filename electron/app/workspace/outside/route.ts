import { Buffer } from 'node:buffer';
import http from 'node:http';
import https from 'node:https';
import net from 'node:net';
import { unescape } from 'node:querystring';
import tls from 'node:tls';
import { trustedCertificates } from '@ebsi/certificates';
import { Transport } from '@ebsi/transport';
import { systemCodeOf, TrustdeskError } from '@shared/errors/index';

export type Env = Readonly<Record<string, string | undefined>>;

export interface Destination {
  /** Already checked, so the connection must go here and resolve nothing. A name only for a proxy to look up. */
  address: string;
  port: number;
  /** Set for https: the name that the certificate must bear. */
  tlsHost?: string;
}

export const hostnameOf = (url: URL): string => url.hostname.replace(/^\[|\]$/g, '');
export const portOf = (url: URL): number => Number(url.port || (url.protocol === 'https:' ? 443 : 80));

/** An entry of `NO_PROXY` is `*`, or a host with those below it, and may have a port. */
function isExempt(url: URL, env: Env): boolean {
  return (env.no_proxy ?? env.NO_PROXY ?? '').split(/[,\s]+/).some((entry) => {
    const [, host, port] = /^\*?\.?(.+?)(?::(\d+))?$/.exec(entry.toLowerCase()) ?? [];
    const isHost = entry === '*' || (host !== undefined && `.${url.hostname}`.endsWith(`.${host}`));
    return isHost && (port === undefined || Number(port) === portOf(url));
  });
}

export function proxyFor(url: URL, env: Env): URL | undefined {
  const { proxy } = new Transport(url.origin, env);
  if (proxy === undefined || isExempt(url, env)) return undefined;
  if (URL.canParse(proxy) && /^https?:/i.test(proxy)) return new URL(proxy);
  throw new TrustdeskError('HOST_UNAVAILABLE', 'The proxy that the environment names is not an http or https URL.');
}

// Reading the built-in authorities takes longer than a handshake.
const secureContexts = new WeakMap<Env, tls.SecureContext>();

async function secureContextOf(env: Env): Promise<tls.SecureContext> {
  const context = secureContexts.get(env) ?? tls.createSecureContext({ ca: await trustedCertificates(env) });
  secureContexts.set(env, context);
  return context;
}

async function tunnel(proxy: URL, { address, port }: Destination, env: Env, signal: AbortSignal): Promise<net.Socket> {
  const target = `${net.isIPv6(address) ? `[${address}]` : address}:${port}`;
  const login = proxy.username && Buffer.from(unescape(`${proxy.username}:${proxy.password}`)).toString('base64');
  const isSecure = proxy.protocol === 'https:';
  const options = {
    method: 'CONNECT',
    path: target,
    headers: { host: target, ...(login && { 'proxy-authorization': `Basic ${login}` }) },
    agent: false,
    signal,
    ...(isSecure && { secureContext: await secureContextOf(env), servername: serverNameOf(hostnameOf(proxy)) }),
  };
  return new Promise((resolve, reject) => {
    const fail = (predicate: string) =>
      reject(new TrustdeskError('HOST_UNAVAILABLE', `The proxy ${proxy.host} ${predicate}.`));
    (isSecure ? https : http)
      .request(proxy.origin, options)
      .on('connect', ({ statusCode }, socket) => {
        if (statusCode === 200) return resolve(socket);
        socket.destroy();
        fail(`refused a connection to ${target} (HTTP ${statusCode})`);
      })
      .on('error', (error) => (signal.aborted ? reject(error) : fail(`could not be reached (${systemCodeOf(error)})`)))
      .end();
  });
}

const serverNameOf = (host: string): string => (net.isIP(host) ? '' : host);

/** Opens a connection, through the proxy if there is one, trusting the authorities that the environment names. */
export async function openSocket(
  destination: Destination,
  { proxy, env, signal }: { proxy?: URL; env: Env; signal: AbortSignal },
): Promise<net.Socket> {
  const { address, port, tlsHost } = destination;
  const secureContext = tlsHost === undefined ? undefined : await secureContextOf(env);
  const socket = proxy && (await tunnel(proxy, destination, env, signal));
  if (tlsHost === undefined) return socket ?? net.connect({ host: address, port });
  return tls.connect({ host: address, port, socket, secureContext, servername: serverNameOf(tlsHost) });
}
