import type { AddressInfo } from 'node:net';
import formbody from '@fastify/formbody';
import fastify, { LogController, type FastifyInstance } from 'fastify';
import { Histogram, type Registry } from 'prom-client';
import type { GatewayConfig } from '@app/gateway/config/load';
import { messageOf, systemCodeOf, TrustdeskError } from '@shared/errors/index';
import { OAuthError, sendOAuthError } from './errors';
import type { LogStream } from './logging';

const REQUESTS_PER_TURN = 8;

/**
 * Lets only a few requests begin in each turn of the event loop. Node accepts one connection a turn, so when a turn
 * checks the signatures of hundreds of busy connections, a new one waits for many seconds.
 */
function createTurnstile(): (begin: () => void) => void {
  const waiting: (() => void)[] = [];

  function turn(): void {
    const admitted = waiting.splice(0, REQUESTS_PER_TURN);
    if (waiting.length > 0) setImmediate(turn);
    for (const begin of admitted) begin();
  }

  return (begin) => {
    if (waiting.push(begin) === 1) setImmediate(turn);
  };
}

/** Room for a presentation in a query, and for a DID in a path. */
const MAX_HEADER_BYTES = 64 * 1024;
const MAX_PATH_PARAMETER = 4096;

export type RequestDurations = Histogram<'method' | 'route' | 'status'>;

export function requestDurations(registry: Registry): RequestDurations {
  return new Histogram({
    name: 'trustdesk_http_request_duration_seconds',
    help: 'Time taken to answer, by route.',
    labelNames: ['method', 'route', 'status'],
    buckets: [0.005, 0.025, 0.1, 0.5, 2.5, 10],
    registers: [registry],
  });
}

export function createServer(
  { server, logging }: GatewayConfig,
  logs: LogStream,
  durations: RequestDurations,
): FastifyInstance {
  const app = fastify({
    logger: logs.loggerOptions,
    childLoggerFactory: (logger) => logger,
    logController: new LogController({ disableRequestLogging: true }),
    // A part may wait for a database migration or a configuration service, each under a limit of its own.
    pluginTimeout: 0,
    bodyLimit: server.bodyLimit,
    requestTimeout: server.readTimeout * 1000,
    keepAliveTimeout: server.idleTimeout * 1000,
    trustProxy: server.trustProxy.length > 0 && server.trustProxy,
    http: {
      maxHeaderSize: MAX_HEADER_BYTES,
      connectionsCheckingInterval: 1000,
      headersTimeout: server.readTimeout * 1000,
    },
    routerOptions: { ignoreTrailingSlash: true, maxParamLength: MAX_PATH_PARAMETER },
    frameworkErrors: sendOAuthError,
  });
  void app.register(formbody);
  const parseJson = app.getDefaultJsonParser('error', 'error');
  // Some clients label every request as JSON, a DELETE without a body included.
  app.addContentTypeParser<string>('application/json', { parseAs: 'string' }, (request, text, done) =>
    text === '' ? done(null, undefined) : parseJson(request, text, done),
  );
  app.setErrorHandler(sendOAuthError);
  app.setNotFoundHandler(() => {
    throw new OAuthError('not_found', 'This gateway has no such route.', { status: 404 });
  });
  const turnstile = createTurnstile();
  app.addHook('preHandler', (_request, _reply, done) => turnstile(done));
  app.addHook('onResponse', (request, { statusCode: status, elapsedTime }, done) => {
    const { method } = request;
    const route = request.routeOptions.url ?? 'unmatched';
    durations.observe({ method, route, status }, elapsedTime / 1000);
    if (logging.logRequests && !logging.pathsToSkip.includes(route)) {
      app.log.info({ method, route, status, ms: Math.round(elapsedTime) }, 'request');
    }
    done();
  });
  return app;
}

export const LOOPBACK = '127.0.0.1';

/** Gives the URL at which this machine reaches the listener. */
export async function listen(app: FastifyInstance, address: string, port: number): Promise<string> {
  try {
    await app.listen({ host: address, port, listenTextResolver: (url) => `Listening on ${url}` });
  } catch (cause) {
    const reason = systemCodeOf(cause) === 'EADDRINUSE' ? 'it is in use' : messageOf(cause);
    throw new TrustdeskError('GATEWAY_PORT_UNAVAILABLE', `Port ${port} of ${address} cannot be used: ${reason}.`, {
      cause,
    });
  }
  const host = ['0.0.0.0', '::'].includes(address) ? LOOPBACK : address.includes(':') ? `[${address}]` : address;
  return `http://${host}:${(app.server.address() as AddressInfo).port}`;
}

/** Takes no new request, and gives those in flight some time to finish. */
export async function drain(app: FastifyInstance, seconds: number): Promise<void> {
  // A kept-alive connection that falls idle after the server began to close would hold it open.
  const idle = setInterval(() => app.server.closeIdleConnections(), 50);
  const deadline = setTimeout(() => app.server.closeAllConnections(), seconds * 1000);
  try {
    await app.close();
  } finally {
    clearInterval(idle);
    clearTimeout(deadline);
  }
}
