import type { FastifyInstance, FastifyRequest } from 'fastify';
import type { ServiceCatalogue } from '@app/gateway/services/catalogue';
import { parseService } from '@app/gateway/services/check-service';
import { TrustdeskError } from '@shared/errors/index';
import { isObject } from '@trust/json';
import { OAuthError } from '../http/errors';
import { parameter, pathSegment, wholeParameter } from '../http/parameters';
import { problemHandler } from '../http/problems';

type ServiceRequest = FastifyRequest<{ Params: { id: string } }>;

/** The API of FIWARE's credentials configuration service. */
export function serviceRoutes(app: FastifyInstance, catalogue: ServiceCatalogue): void {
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
