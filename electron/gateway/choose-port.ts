import type { FastifyInstance } from 'fastify';
import type { GatewayConfig } from '@app/gateway/config/load';
import type { Presence } from '@app/gateway/issuance/records';
import { offerStore, requestStore } from '@app/gateway/issuance/stores';
import type { Context } from '@app/workspace/context';
import type { GatewayOptions } from '@app/workspace/ports';
import { hasCode, TrustdeskError } from '@shared/errors/index';
import { isLoopback } from '@shared/network';
import { listen, LOOPBACK } from './http/server';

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

export async function listenOnChosenPort(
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
