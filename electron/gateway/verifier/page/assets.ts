import type { FastifyInstance } from 'fastify';
import script from './login.js?raw';
import styles from './login.css?raw';

const ASSETS = { 'login.js': ['text/javascript', script], 'login.css': ['text/css', styles] } as const;

export function assetRoutes(app: FastifyInstance): void {
  for (const [name, [type, text]] of Object.entries(ASSETS)) {
    app.get(`/static/${name}`, (_request, reply) =>
      reply.header('cache-control', 'max-age=300').type(`${type}; charset=utf-8`).send(text),
    );
  }
}
