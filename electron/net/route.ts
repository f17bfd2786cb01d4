import { once } from 'node:events';
import { readFile } from 'node:fs/promises';
import { isIP, type Socket } from 'node:net';
import type { SecureContext } from 'node:tls';
import type { buildConnector, Dispatcher } from 'undici';
import { TrustdeskError } from '@shared/errors/index';
import { isLoopback } from '@shared/network';

export type Env = Readonly<Record<string, string | undefined>>;

export interface Destination {
  /** Already checked, so the connection must go here and resolve nothing. A name only for a proxy to look up. */
  address: string;
  port: number;
  /** Set for https: the name that the certificate must bear. */
  tlsHost?: string;
}

/** Where connections go instead of the URL's host. `connect` is for tests. */
export interface PinnedAddress {
  address: string;
  connect?(destination: Destination): Socket;
}

export interface Route {
  origin: string;
  dispatcher: Dispatcher;
  proxy?: URL;
}

// Node reads the first by itself, but a packaged Electron does not.
const AUTHORITY_VARIABLES = ['NODE_EXTRA_CA_CERTS', 'SSL_CERT_FILE', 'CURL_CA_BUNDLE', 'REQUESTS_CA_BUNDLE'];

export const hostnameOf = (url: URL): string => url.hostname.replace(/^\[|\]$/g, '');
const portOf = (url: URL): number => Number(url.port || (url.protocol === 'https:' ? 443 : 80));

/** An entry of `NO_PROXY` is `*`, or a host with those below it, and may have a port. */
function isExempt(url: URL, env: Env): boolean {
  return (env.no_proxy ?? env.NO_PROXY ?? '').split(/[,\s]+/).some((entry) => {
    const [, host, port] = /^\*?\.?(.+?)(?::(\d+))?$/.exec(entry.toLowerCase()) ?? [];
    const isHost = entry === '*' || (host !== undefined && `.${url.hostname}`.endsWith(`.${host}`));
    return isHost && (port === undefined || Number(port) === portOf(url));
  });
}

/** Not left to undici, which would choose by the pinned address and not by the name. */
export function proxyFor(url: URL, env: Env): URL | undefined {
  const secure = url.protocol === 'https:' && (env.https_proxy || env.HTTPS_PROXY);
  const named = secure || env.http_proxy || env.HTTP_PROXY || env.all_proxy || env.ALL_PROXY;
  if (!named || isLoopback(url.origin) || isExempt(url, env)) return undefined;
  const proxy = named.includes('://') ? named : `http://${named}`;
  if (URL.canParse(proxy) && /^(https?|socks5?):/i.test(proxy)) return new URL(proxy);
  throw new TrustdeskError('NETWORK_UNAVAILABLE', 'The proxy that the environment names cannot be used.', {
    remedy: 'Give an http, https or socks5 URL in HTTPS_PROXY, HTTP_PROXY or ALL_PROXY, or unset it.',
  });
}

function privateAuthorities(env: Env): Promise<string[]> {
  const read = (variable: string, file: string) =>
    readFile(file, 'utf8').catch((cause: unknown) => {
      throw new TrustdeskError('NETWORK_UNAVAILABLE', `${variable} names ${file}, which cannot be read.`, {
        cause,
        remedy: `Point ${variable} at a PEM file of certificate authorities, or unset it.`,
      });
    });
  return Promise.all(AUTHORITY_VARIABLES.flatMap((name) => (env[name] ? [read(name, env[name])] : [])));
}

// Reading the built-in authorities takes longer than a handshake.
const secureContexts = new WeakMap<Env, SecureContext>();

async function secureContextOf(env: Env): Promise<SecureContext> {
  const known = secureContexts.get(env);
  if (known) return known;
  const { createSecureContext, rootCertificates } = await import('node:tls'); // Reads every built-in certificate.
  const added = await privateAuthorities(env);
  const context = createSecureContext({ ca: added.length > 0 ? [...rootCertificates, ...added] : undefined });
  secureContexts.set(env, context);
  return context;
}

/** The way to one origin, with the environment's proxy and authorities. `signal` ends connections that are half made. */
export async function openRoute(url: URL, env: Env, signal: AbortSignal, pin?: PinnedAddress): Promise<Route> {
  const [proxy, hostname, port] = [proxyFor(url, env), hostnameOf(url), portOf(url)];
  const { address = hostname, connect } = pin ?? {};
  const origin = `${url.protocol}//${address.includes(':') ? `[${address}]` : address}:${port}`;
  const tlsHost = url.protocol === 'https:' ? hostname : undefined;
  const { default: Pool } = await import('undici/lib/dispatcher/pool.js');
  if (connect) {
    const injected: buildConnector.connector = (_options, done) => {
      const socket = connect({ address, port, tlsHost });
      once(socket, 'connect').then(
        () => done(null, socket),
        (error: Error) => done(error, null),
      );
    };
    return { origin, dispatcher: new Pool(origin, { connect: injected }) };
  }
  const secureContext = tlsHost || proxy?.protocol === 'https:' ? await secureContextOf(env) : undefined;
  const sockets = { secureContext, signal, timeout: 0 };
  const toHost = { ...sockets, servername: isIP(hostname) ? undefined : hostname };
  if (!proxy) return { origin, dispatcher: new Pool(origin, { connect: toHost }) };
  const { ProxyAgent } = await import('undici'); // All of it: fetch, WebSocket, caches and mocks.
  return { origin, proxy, dispatcher: new ProxyAgent({ uri: proxy.href, requestTls: toHost, proxyTls: sockets }) };
}
