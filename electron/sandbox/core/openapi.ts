import type { FastifyInstance } from 'fastify';
import { originOf, reads } from '../http/parameters';
import type { Sandbox } from '../sandbox';

const OPENAPI = 'application/openapi+json';

/** Lists the routes that are declared after this call. It names no schemas. */
export function openApiRoute(app: FastifyInstance, sandbox: Sandbox): void {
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
