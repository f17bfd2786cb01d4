import type { FastifyInstance } from 'fastify';
import { issuersList } from '@app/gateway/issuers-list/issuers-list';
import { withoutTrailingSlash } from '@shared/text';
import type { Mount } from '../gateway';
import { problemHandler } from '../http/errors';
import { managementRoutes } from './management-routes';
import { registryRoutes } from './registry-routes';

const TITLES: Record<number, string> = { 400: 'Received an invalid issuer configuration.', 409: 'Conflict.' };

const sendProblem = problemHandler((problem, { body }) => ({
  ...problem,
  title: TITLES[problem.status] ?? problem.title,
  ...(problem.status === 409 && { instance: (body as { did?: string }).did }),
}));

export const mount: Mount = async (app, gateway) => {
  const list = await issuersList(gateway.context);
  const { basePath, managementPort, managementAddress } = gateway.config.issuersList;
  const base = withoutTrailingSlash(basePath);

  app.setErrorHandler(sendProblem);
  registryRoutes(app, gateway, list, base);
  await app.register(async (guarded) => {
    guarded.addHook('onRequest', gateway.requireAdmin);
    managementRoutes(guarded, list, base);
  });

  if (managementPort === undefined) return;
  gateway.openListener({
    name: "The issuers list's management API",
    port: managementPort,
    address: managementAddress,
    addressSetting: 'issuersList.managementAddress',
    routes(listener: FastifyInstance) {
      void listener.register(async (open) => {
        open.setErrorHandler(sendProblem);
        registryRoutes(open, gateway, list, base);
        managementRoutes(open, list, base);
        open.get('/health', async () => ({ status: 'UP' }));
      });
    },
  });
};
