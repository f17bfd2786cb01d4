import type { FastifyInstance } from 'fastify';
import { found } from '../http/problem';
import { STATUS_LISTS_PATH } from '../process/protocol';
import type { Sandbox } from '../sandbox';

export const statusListKey = (did: string, path: string): string => `${did}/${path.replace(/^\//, '')}`;

/** The list at one of the sandbox's own addresses, by its path. */
export function hostedList(sandbox: Sandbox, pathname: string): string | undefined {
  const prefix = `${STATUS_LISTS_PATH}/`;
  return pathname.startsWith(prefix) ? sandbox.visibleStatusLists.get(pathname.slice(prefix.length)) : undefined;
}

/** The sandbox stands in for each issuer's own web server. */
export function statusListRoutes(app: FastifyInstance, sandbox: Sandbox): void {
  app.get(`${STATUS_LISTS_PATH}/*`, ({ url }, reply) => {
    const { pathname } = new URL(url, sandbox.baseUrl);
    const token = found(hostedList(sandbox, pathname), 'Status List', pathname);
    return reply.type('text/plain; charset=utf-8').send(token);
  });
}
