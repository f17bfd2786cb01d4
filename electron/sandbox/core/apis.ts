import type { FastifyInstance } from 'fastify';
import { servicePath, type Service } from '@shared/network';
import { didRoutes } from '../did/routes';
import { reads } from '../http/parameters';
import { issuersRoutes } from '../issuers/routes';
import { ledgerRoutes } from '../ledger/routes';
import type { Sandbox } from '../sandbox';
import { schemasRoutes } from '../schemas/routes';
import { contractRoutes } from './contract-routes';
import { coreTimestampRoutes } from './timestamp-routes';

/** No read route of the policies registry is known on Core, so it has none here. */
const REGISTRIES: [Service, ((app: FastifyInstance, sandbox: Sandbox) => void)?][] = [
  ['didRegistry', didRoutes],
  ['issuersRegistry', issuersRoutes],
  ['schemasRegistry', schemasRoutes],
  ['policiesRegistry'],
  ['timestamp', coreTimestampRoutes],
];

/** Core API v1. */
export function mountCoreApi(app: FastifyInstance, sandbox: Sandbox): void {
  const mount = (service: Service, routes: (api: FastifyInstance) => void) =>
    void app.register(async (api) => routes(api), { prefix: servicePath(service, 'core') });

  for (const [service, readRoutes] of REGISTRIES) {
    mount(service, (api) => {
      contractRoutes(api, sandbox, service);
      readRoutes?.(api, sandbox);
    });
  }
  mount('ledger', (api) => ledgerRoutes(api, sandbox, []));
  reads(app, sandbox)('/v1/alive', () => ({ health_global: 1 }));
}
