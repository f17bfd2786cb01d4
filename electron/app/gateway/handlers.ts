import { didToTrust } from '@app/signing/identities/did-to-trust';
import type { Context, Handlers } from '@app/workspace/context';
import type { gatewayApi } from '@shared/api/gateway';
import type { Operation } from '@shared/api/operation';
import { isObject } from '@trust/json';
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

/** Only this workspace knows its names, so they are resolved before an entry goes to a gateway. */
const didOf = async (context: Context, written: unknown): Promise<unknown> =>
  typeof written === 'string' && written.trim() && !/^did:/i.test(written) ? didToTrust(context, written) : written;

export const handlers: Handlers<typeof gatewayApi> = {
  ...managed,
  async 'gateway.saveIssuer'(context, { issuer, mode }, task) {
    const named = isObject(issuer) ? { ...issuer, did: await didOf(context, issuer.did) } : issuer;
    return managed['gateway.saveIssuer'](context, { issuer: named, mode }, task);
  },
  async 'gateway.saveService'(context, { service, mode }, task) {
    const written = isObject(service) && Array.isArray(service.clientDids) ? service.clientDids : undefined;
    const clientDids = written && (await Promise.all(written.map((client) => didOf(context, client))));
    const named = clientDids ? { ...(service as object), clientDids } : service;
    return managed['gateway.saveService'](context, { service: named, mode }, task);
  },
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
  'gateway.stop': (context) => context.ports.gateway.stop(context),
  'gateway.connect': (context, { url, token }) => connectToGateway(context, url, token),
  'gateway.disconnect': (context) => disconnectFromGateway(context),
};
