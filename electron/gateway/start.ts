import rateLimit from '@fastify/rate-limit';
import type { FastifyInstance } from 'fastify';
import { Registry } from 'prom-client';
import { gatewayConfig, type GatewayConfig } from '@app/gateway/config/load';
import { singleUseStore } from '@app/gateway/database';
import type { Presence } from '@app/gateway/issuance/records';
import { offerStore, requestStore } from '@app/gateway/issuance/stores';
import type { Context } from '@app/workspace/context';
import type { GatewayOptions } from '@app/workspace/ports';
import { requireIdentity } from '@app/workspace/stores/identities';
import type { RunningGateway } from '@shared/api/gateway';
import { hasCode, TrustdeskError } from '@shared/errors/index';
import { isLoopback } from '@shared/network';
import { withoutTrailingSlash } from '@shared/text';
import { BackgroundWork } from './background-work';
import type { Gateway, Mount, OpenListener } from './gateway';
import { adminGuard, refuseBrowsers } from './http/admin';
import { LogStream } from './http/logging';
import { createServer, drain, listen, LOOPBACK, requestDurations } from './http/server';
import { mount as issuer } from './issuer/part';
import { mount as issuersList } from './issuers-list/part';
import { mount as management } from './management/part';
import { mount as monitoring } from './monitoring/part';
import { mount as statusLists } from './status-lists/part';
import { mount as verifier } from './verifier/part';

const DEFAULT_PORT = 8080;

/** Loopback, unless the operator named a public address. */
function bindAddress({ address, host }: GatewayConfig['server']): string {
  if (address) return address;
  return host && !/^(localhost|127(\.\d+){3})$/.test(new URL(host).hostname) ? '0.0.0.0' : LOOPBACK;
}

/** Where the gateway last ran on this computer, and whether offers or applicants count on that address. */
async function formerPort(context: Context) {
  const now = context.now().getTime();
  const offers = await offerStore(context);
  const presence = JSON.parse((await offers.announced()) ?? 'null') as Presence | null;
  if (!presence || !isLoopback(presence.url)) return undefined;
  const isAwaited = (await offers.kindsLastingPast(now)).length > 0 || (await (await requestStore(context)).hasOpen());
  return { port: Number(new URL(presence.url).port) || 80, isAwaited, isRunning: presence.until > now };
}

async function listenOnChosenPort(
  app: FastifyInstance,
  context: Context,
  server: GatewayConfig['server'],
  { port = server.port, keepsPort }: GatewayOptions,
): Promise<string> {
  const address = bindAddress(server);
  if (port !== undefined || server.host) return listen(app, address, port ?? DEFAULT_PORT);
  const former = await formerPort(context);
  try {
    return await listen(app, address, former && (keepsPort || former.isAwaited) ? former.port : DEFAULT_PORT);
  } catch (cause) {
    if (!hasCode(cause, 'GATEWAY_PORT_UNAVAILABLE')) throw cause;
    if (!former?.isAwaited || former.isRunning) return listen(app, address, 0);
    throw new TrustdeskError(cause.code, `${cause.message} Offers or applicants expect the gateway there.`, {
      remedy: 'Stop what is using the port. Or give another port with --port, and make those offers again.',
    });
  }
}

export interface StartedGateway {
  description: RunningGateway;
  /** Every route, as `METHOD /path`. */
  routes: string[];
  stop(): Promise<void>;
}

const SWEEP_SECONDS = 60;
const NO_MANAGEMENT =
  'The management routes are off, so it is managed from this computer only. On the command line, TRUSTDESK_ADMIN_TOKEN turns them on.';

const PARTS: Mount[] = [issuer, issuersList, management, monitoring, statusLists, verifier];

export async function startGateway(context: Context, options: GatewayOptions): Promise<StartedGateway> {
  const config = await gatewayConfig(context);
  const adminToken = context.env.TRUSTDESK_ADMIN_TOKEN?.trim();
  const identity = options.as === undefined ? undefined : await requireIdentity(context, options.as);
  const singleUse = await singleUseStore(context);

  const logs = new LogStream(config.logging, options.log);
  const metrics = new Registry();
  const durations = requestDurations(metrics);
  const app = createServer(config, logs, durations);
  const servers = [app];
  const background = new BackgroundWork(app.log);
  const notices = [...config.notices];
  if (!adminToken) notices.push(NO_MANAGEMENT);
  const listeners: OpenListener[] = [];
  const routes: string[] = [];
  const firstWork: (() => Promise<unknown>)[] = [];
  const publicUrl = config.server.host && withoutTrailingSlash(config.server.host);
  let localUrl = '';

  const gateway: Gateway = {
    context,
    config,
    identity,
    get baseUrl() {
      return publicUrl ?? localUrl;
    },
    log: app.log,
    metrics,
    healthChecks: new Map(),
    requireAdmin: adminGuard(adminToken),
    limited: { config: { rateLimit: config.server.rateLimit > 0 && { max: config.server.rateLimit } } },
    notice: (message) => void notices.push(message),
    every: (seconds, what, work) => background.every(seconds, what, work),
    onStart: (work) => void firstWork.push(work),
    onStop: (work) => background.onStop(work),
    openListener: (listener) => void listeners.push(listener),
  };

  async function serveOpenly(listener: OpenListener): Promise<void> {
    const { name, port, address, addressSetting, timeouts } = listener;
    const open = createServer({ ...config, server: { ...config.server, ...timeouts } }, logs, durations);
    servers.push(open);
    open.addHook('onRequest', refuseBrowsers);
    listener.routes(open);
    const url = await listen(open, address ?? LOOPBACK, port);
    const reach = address
      ? 'Keep that port private.'
      : `Only this machine can reach it; for others, add ${addressSetting}: 0.0.0.0 and keep the port private.`;
    notices.push(`${name} is open without a token at ${url}. ${reach}`);
  }

  async function stop(): Promise<void> {
    await Promise.all(servers.map((server) => drain(server, config.server.shutdownTimeout)));
    await background.stop();
    logs.flush();
  }

  try {
    app.addHook('onRoute', ({ method, url }) => void routes.push(...[method].flat().map((verb) => `${verb} ${url}`)));
    await app.register(rateLimit, { global: false });
    for (const mount of PARTS) await app.register(async (scope) => mount(scope, gateway));
    gateway.every(SWEEP_SECONDS, 'Deleting expired codes', () => singleUse.sweep());
    localUrl = await listenOnChosenPort(app, context, config.server, options);
    for (const listener of listeners) await serveOpenly(listener);
    for (const work of firstWork) await work();
  } catch (error) {
    await stop();
    throw error;
  }
  for (const notice of notices) app.log.warn(notice);
  logs.flush();

  // A port that was picked for us is known to nobody else, so that is the address worth printing.
  const url = (options.port ?? config.server.port) === 0 ? localUrl : gateway.baseUrl;
  return {
    description: { url, startedAt: context.now().toISOString(), identity: identity?.name, notices },
    routes,
    stop,
  };
}
