import type { FastifyInstance } from 'fastify';
import { servicePath, type Service } from '@shared/network';
import type { AccessTokens } from '../authorisation/access-tokens';
import { didRoutes } from '../did/routes';
import { originOf, reads } from '../http/parameters';
import { issuersRoutes } from '../issuers/routes';
import { ledgerRoutes } from '../ledger/routes';
import { DeployedRegistry } from '../rpc/deployed-registry';
import type { Registry } from '../rpc/rules';
import type { Sandbox } from '../sandbox';
import { schemasRoutes } from '../schemas/routes';
import { coreAuthRoutes, grantsAt } from './auth-routes';
import { contractRoutes } from './contract-routes';
import {
  coreDidRegistry,
  coreIssuersRegistry,
  corePoliciesRegistry,
  coreSchemasRegistry,
  coreTimestampRegistry,
} from './registries';
import { coreTimestampRoutes } from './timestamp-routes';

const OPENAPI = 'application/openapi+json';

/** Lists the routes that are declared after this call. It names no schemas. */
function openApiRoute(app: FastifyInstance, sandbox: Sandbox): void {
  const paths: Record<string, Record<string, object>> = {};
  app.addHook('onRoute', ({ url, method }) => {
    if (method === 'HEAD' || !url.startsWith('/v1/')) return;
    const path = url.replace(/:(\w+)/g, '{$1}').replace('*', '{path}');
    const parameters = [...path.matchAll(/{(\w+)}/g)].map(([, name]) => ({
      name,
      in: 'path',
      required: true,
      schema: { type: 'string' },
    }));
    (paths[path] ??= {})[String(method).toLowerCase()] = { parameters, responses: { 200: { description: 'Success' } } };
  });
  const info = { title: 'Core API, as the Trustdesk sandbox serves it', version: '1' };
  reads(app, sandbox)(
    '/v1/openapi.json',
    ({ request, reply }) => {
      const servers = [{ url: originOf(sandbox, request) }];
      return reply.type(OPENAPI).send(JSON.stringify({ openapi: '3.1.0', info, servers, paths }));
    },
    [OPENAPI],
  );
}

/** No read route of the policies registry is known on Core, so it has none here. */
const REGISTRIES: [Registry, ((app: FastifyInstance, sandbox: Sandbox) => void)?][] = [
  [coreDidRegistry, didRoutes],
  [coreIssuersRegistry, issuersRoutes],
  [coreSchemasRegistry, schemasRoutes],
  [corePoliciesRegistry],
  [coreTimestampRegistry, coreTimestampRoutes],
];

/** Core API v1. */
export function mountCoreApi(app: FastifyInstance, sandbox: Sandbox, tokens: AccessTokens): void {
  const mount = (service: Service, routes: (api: FastifyInstance) => void) =>
    void app.register(async (api) => routes(api), { prefix: servicePath(service, 'core') });

  openApiRoute(app, sandbox);
  const contracts = REGISTRIES.map(([registry, readRoutes]) => {
    const deployed = new DeployedRegistry(registry, sandbox);
    mount(registry.service, (api) => {
      contractRoutes(api, deployed);
      readRoutes?.(api, sandbox);
    });
    return deployed;
  });
  mount('authorisation', (api) => coreAuthRoutes(api, sandbox, tokens));
  mount('ledger', (api) => ledgerRoutes(api, sandbox, contracts, grantsAt(sandbox, tokens)));
  reads(app, sandbox)('/v1/alive', () => ({ health_global: 1 }));
}
