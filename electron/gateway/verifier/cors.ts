import type { FastifyInstance } from 'fastify';
import type { ServiceCatalogue } from '@app/gateway/services/catalogue';

const PREFLIGHTED = [
  '/token',
  '/services/:id/token',
  '/api/v1/authentication_response',
  '/api/v1/request/:state',
  '/api/v1/startsiop',
  '/.well-known/jwks',
  '/services/:id/.well-known/openid-configuration',
];

/** The origins of all services together. If none names any, every page may call: these routes read no cookie. */
export function allowOrigins(app: FastifyInstance, services: ServiceCatalogue): void {
  async function allowed(origin: string): Promise<string | undefined> {
    const origins = [...(await services.current()).values()].flatMap(({ service }) => service.allowedOrigins);
    if (origins.length === 0 || origins.includes('*')) return '*';
    return origins.includes(origin) ? origin : undefined;
  }

  app.addHook('onRequest', ({ headers: { origin } }, reply, done) => {
    reply.header('vary', 'origin');
    if (origin === undefined) return done();
    allowed(origin).then((value) => {
      if (value) reply.header('access-control-allow-origin', value);
      // As FIWARE's verifier does. Without it, a page that sends its cookies with every call may not read the answer.
      if (value === origin) reply.header('access-control-allow-credentials', 'true');
      done();
    }, done);
  });

  for (const path of PREFLIGHTED) {
    app.options(path, (_request, reply) =>
      reply
        .code(204)
        .header('access-control-allow-methods', 'GET, POST')
        .header('access-control-allow-headers', 'authorization, content-type, client_id')
        .header('access-control-max-age', '600')
        .send(),
    );
  }
}
