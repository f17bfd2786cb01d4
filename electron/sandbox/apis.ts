import type { FastifyInstance } from 'fastify';
import { allContracts } from '@ebsi/contracts/catalogue';
import { servicePath, type Service } from '@shared/network';
import type { AccessTokens } from './authorisation/access-tokens';
import { authorisationRoutes } from './authorisation/routes';
import { siopRoutes } from './authorisation/siop-sessions';
import { mountCoreApi } from './core/apis';
import { statusListRoutes } from './credentials/status-lists';
import { didRoutes } from './did/routes';
import { didRegistry } from './did/rules';
import { createServer } from './http/server';
import { issuersRoutes } from './issuers/routes';
import { issuersRegistry } from './issuers/rules';
import { ledgerRoutes } from './ledger/routes';
import { ensureFixtures } from './planting/genesis';
import { policiesRoutes } from './policies/routes';
import { policiesRegistry } from './policies/rules';
import { DeployedRegistry } from './rpc/deployed-registry';
import { jsonRpcRoute } from './rpc/routes';
import type { Registry } from './rpc/rules';
import type { Sandbox } from './sandbox';
import { schemasRoutes } from './schemas/routes';
import { schemasRegistry } from './schemas/rules';
import { timestampRoutes } from './timestamp/routes';
import { timestampRegistry } from './timestamp/rules';
import { trackAndTraceRoutes } from './track-and-trace/routes';
import { trackAndTraceRegistry } from './track-and-trace/rules';

const REGISTRIES: [Registry, (app: FastifyInstance, sandbox: Sandbox) => void][] = [
  [didRegistry, didRoutes],
  [issuersRegistry, issuersRoutes],
  [schemasRegistry, schemasRoutes],
  [policiesRegistry, policiesRoutes],
  [timestampRegistry, timestampRoutes],
  [trackAndTraceRegistry, trackAndTraceRoutes],
];

function mountLegacyApis(app: FastifyInstance, sandbox: Sandbox, tokens: AccessTokens): void {
  const { versions } = sandbox;
  const mount = (service: Service, routes: (api: FastifyInstance) => void, version: string = versions[service]) =>
    void app.register(async (api) => routes(api), { prefix: servicePath(service, version) });

  const writable: DeployedRegistry[] = [];
  for (const [registry, readRoutes] of REGISTRIES) {
    const { service } = registry;
    if (service === 'trackAndTrace' && versions.authorisation === 'v3') continue;
    mount(service, (api) => readRoutes(api, sandbox));
    if (!allContracts.some((known) => known.service === service && known.version === versions[service])) continue;
    const deployed = new DeployedRegistry(registry, sandbox);
    writable.push(deployed);
    mount(service, (api) => jsonRpcRoute(api, deployed, tokens));
  }
  mount('authorisation', (api) => authorisationRoutes(api, sandbox, tokens));
  if (writable.some(({ takesSessionToken }) => takesSessionToken))
    mount('authorisation', (api) => siopRoutes(api, sandbox, tokens), 'v2');
  // EBSI's 2023 CLI asks Ledger v3 for receipts, whichever registries it writes to.
  for (const version of new Set([versions.ledger, 'v3'])) {
    mount('ledger', (api) => ledgerRoutes(api, sandbox, writable), version);
  }
}

/** EBSI's APIs, in the versions that the sandbox's settings name now. */
export async function createApis(sandbox: Sandbox, tokens: AccessTokens): Promise<FastifyInstance> {
  const app = createServer(sandbox);
  ensureFixtures(sandbox);
  if (sandbox.isCore) mountCoreApi(app, sandbox, tokens);
  else mountLegacyApis(app, sandbox, tokens);
  statusListRoutes(app, sandbox);
  await app.ready();
  return app;
}
