import { isManagementMethod, management } from '@app/gateway/management';
import { serviceCatalogue } from '@app/gateway/services/catalogue';
import { gatewayApi } from '@shared/api/gateway';
import { parseInput } from '@shared/parse';
import { unwatchedTask } from '@shared/progress';
import type { Mount } from '../gateway';
import { OAuthError } from '../http/errors';
import { sendOperation } from './send-operation';
import { serviceRoutes } from './service-routes';

export const mount: Mount = async (app, gateway) => {
  const { context, config } = gateway;
  const catalogue = await serviceCatalogue(context);
  app.addHook('onRequest', gateway.requireAdmin);

  // The console's operations, for a console that is elsewhere.
  app.post<{ Params: { method: string } }>('/admin/operations/:method', async ({ params: { method }, body }, reply) => {
    if (!isManagementMethod(method)) throw new OAuthError('not_found', 'There is no such operation.', { status: 404 });
    return sendOperation(reply, () => {
      const input = parseInput(gatewayApi[method].input, body ?? {}, 'The input');
      return management[method](context, input as never, unwatchedTask());
    });
  });

  await app.register(async (scope) => serviceRoutes(scope, catalogue));
  if (!config.configServer.enabled) return;
  gateway.openListener({
    name: 'The configuration API',
    port: config.configServer.port,
    address: config.configServer.address,
    addressSetting: 'configServer.address',
    timeouts: config.configServer,
    routes(listener) {
      void listener.register(async (scope) => serviceRoutes(scope, catalogue));
      listener.get('/health', async () => ({ status: 'OK' }));
    },
  });
};
