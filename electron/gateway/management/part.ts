import type { FastifyInstance, FastifyRequest } from 'fastify';
import { isManagementMethod, management } from '@app/gateway/management';
import { serviceCatalogue, type ServiceCatalogue } from '@app/gateway/services/catalogue';
import { parseService } from '@app/gateway/services/check-service';
import { pathSegment } from '@app/gateway/urls';
import { unwatchedTask } from '@app/workspace/context';
import { gatewayApi } from '@shared/api/gateway';
import { TrustdeskError } from '@shared/errors/index';
import { parseInput } from '@shared/parse';
import { isObject } from '@trust/json';
import type { Mount } from '../gateway';
import { OAuthError, problemHandler, sendOperation } from '../http/errors';
import { parameter, wholeParameter } from '../http/parameters';

type ServiceRequest = FastifyRequest<{ Params: { id: string } }>;

/** The API of FIWARE's credentials configuration service. */
function serviceRoutes(app: FastifyInstance, catalogue: ServiceCatalogue): void {
  app.setErrorHandler(problemHandler((problem) => ({ type: 'about:blank', ...problem })));

  app.post('/service', async ({ body }, reply) => {
    const service = parseService(body);
    await catalogue.add(service);
    return reply
      .code(201)
      .header('location', `/service/${pathSegment(service.id)}`)
      .send();
  });

  app.get('/service', async ({ query }) => {
    const pageNumber = wholeParameter(query, 'page', { min: 0, max: 1_000_000, absent: 0 });
    const pageSize = wholeParameter(query, 'pageSize', { min: 1, max: 1000, absent: 100 });
    const all = await catalogue.all();
    const services = all.slice(pageNumber * pageSize, (pageNumber + 1) * pageSize).map(({ service }) => service);
    return { total: all.length, pageNumber, pageSize, services };
  });

  app.get('/service/:id', ({ params }: ServiceRequest) => catalogue.require(params.id));

  app.put('/service/:id', async ({ params, body }: ServiceRequest) => {
    const { id } = await catalogue.require(params.id);
    const service = parseService(isObject(body) ? { ...body, id: body.id || id } : body);
    if (service.id !== id) throw new TrustdeskError('INVALID_INPUT', 'The id in the body is not the one in the path.');
    await catalogue.replace(service);
    return service;
  });

  app.delete('/service/:id', async ({ params }: ServiceRequest, reply) => {
    await catalogue.remove(params.id);
    return reply.code(204).send();
  });

  app.get('/service/:id/scope', async ({ params, query }: ServiceRequest) => {
    const { oidcScopes, defaultOidcScope } = await catalogue.require(params.id);
    const name = parameter(query, 'oidcScope') ?? defaultOidcScope;
    const scope = Object.hasOwn(oidcScopes, name) ? oidcScopes[name] : undefined;
    if (!scope) throw new OAuthError('not_found', 'The service has no such scope.', { status: 404 });
    return scope.credentials.map(({ type }) => type);
  });
}

export const mount: Mount = async (app, gateway) => {
  const { context, config } = gateway;
  const catalogue = await serviceCatalogue(context);
  app.addHook('onRequest', gateway.requireAdmin);

  // The console's operations, for a console that is elsewhere.
  app.post<{ Params: { method: string } }>('/admin/operations/:method', async ({ params: { method }, body }, reply) => {
    if (!isManagementMethod(method)) throw new OAuthError('not_found', 'There is no such operation.', { status: 404 });
    return sendOperation(reply, async () => {
      const input = parseInput(gatewayApi[method].input, body ?? {}, 'The input');
      return (await management[method](context, input as never, unwatchedTask())) ?? null;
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
