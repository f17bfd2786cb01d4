import type { FastifyInstance } from 'fastify';
import { messageOf } from '@shared/errors/index';
import { valueAt } from '@trust/json';
import { decodeJws } from '@trust/jws/decode';
import { LIMITS } from '@trust/limits';
import { badRequest, found } from '../problem';
import { STATUS_LISTS_PATH } from '../process/protocol';
import type { Sandbox } from '../sandbox';
import { insist, requireSignature } from './signature';

export const statusListKey = (did: string, path: string): string => `${did}/${path.replace(/^\//, '')}`;

/** The list at one of the sandbox's own addresses, by its path. */
export function hostedList(sandbox: Sandbox, pathname: string): string | undefined {
  const prefix = `${STATUS_LISTS_PATH}/`;
  return pathname.startsWith(prefix) ? sandbox.visibleStatusLists.get(pathname.slice(prefix.length)) : undefined;
}

/** From a workspace that has joined this sandbox. The issuer's signature stands in for a login. */
async function receiveList(
  sandbox: Sandbox,
  { did, name }: { did: string; name: string },
  token: string,
): Promise<void> {
  const read = (text: string) => decodeJws(text, LIMITS.statusListTokenLength);
  const jws = read(token);
  await requireSignature(sandbox, jws, did, 'assertionMethod');
  insist(String(jws.payload.jti).endsWith(`/${name}`), 'It is another list');
  const hosted = sandbox.statusLists.get(statusListKey(did, name));
  insist(!hosted || Number(jws.payload.iat) >= Number(read(hosted).payload.iat), 'A later list is hosted');
  sandbox.statusLists.set(statusListKey(did, name), token);
}

/** The sandbox stands in for each issuer's own web server. */
export function statusListRoutes(app: FastifyInstance, sandbox: Sandbox): void {
  app.get(`${STATUS_LISTS_PATH}/*`, ({ url }, reply) => {
    const { pathname } = new URL(url, sandbox.baseUrl);
    const token = found(hostedList(sandbox, pathname), 'Status List', pathname);
    return reply.type('text/plain; charset=utf-8').send(token);
  });
  app.post<{ Params: { did: string; name: string } }>(`${STATUS_LISTS_PATH}/:did/:name`, async ({ params, body }) => {
    await receiveList(sandbox, params, String(valueAt(body, 'token'))).catch((error: unknown) => {
      throw badRequest(messageOf(error));
    });
    return {};
  });
}
