import type { Handlers } from '@app/workspace/handlers';
import type { gatewayApi } from '@shared/api/gateway';
import type { Operation } from '@shared/api/operation';
import { describeTarget } from './config/database-target';
import { gatewayConfig } from './config/load';
import { management } from './management';
import { connectToGateway, disconnectFromGateway, remoteConnection, remoteGateway } from './remote';

type AnyHandler = Handlers<Record<string, Operation>>[string];

function hereOrRemote(method: string, here: AnyHandler): AnyHandler {
  return async (context, input, task) => {
    const remote = await remoteGateway(context);
    return remote ? remote.request('POST', `/admin/operations/${method}`, input) : here(context, input, task);
  };
}

const managed = Object.fromEntries(
  Object.entries(management).map(([method, handler]) => [method, hereOrRemote(method, handler as AnyHandler)]),
) as unknown as typeof management;

export const handlers: Handlers<typeof gatewayApi> = {
  ...managed,
  async 'gateway.status'(context) {
    const [{ target, file }, remote] = await Promise.all([gatewayConfig(context), remoteConnection(context)]);
    return {
      running: await context.ports.gateway.running(context),
      database: describeTarget(target),
      configFile: file,
      remote: remote && { url: remote.url, needsToken: !remote.token },
    };
  },
  'gateway.start': (context, options) => context.ports.gateway.start(context, { ...options, keepsPort: true }),
  async 'gateway.stop'(context) {
    await context.ports.gateway.stop(context);
    return null;
  },
  async 'gateway.connect'(context, { url, token }) {
    await connectToGateway(context, url, token);
    return null;
  },
  async 'gateway.disconnect'(context) {
    await disconnectFromGateway(context);
    return null;
  },
};
