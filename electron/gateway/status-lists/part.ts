import { hostedFile, receiveList, RECEIVING_ROUTE, shareLists } from '@app/governance/status/hosted-lists';
import type { Mount } from '../gateway';
import { OAuthError } from '../http/errors';

const SHARE_INTERVAL_SECONDS = 2;

export const mount: Mount = async (app, gateway) => {
  const { context } = gateway;
  await shareLists(context);
  gateway.every(SHARE_INTERVAL_SECONDS, 'Sharing the status lists', () => shareLists(context));

  // Not rate limited: every verifier's request arrives from the registry's one address.
  app.get<{ Params: { file: string } }>('/status/:file', async (request, reply) => {
    const token = await hostedFile(context, request.params.file);
    if (token === undefined) throw new OAuthError('not_found', 'There is no such status list.', { status: 404 });
    return reply.header('cache-control', 'no-cache').type('text/plain; charset=utf-8').send(token);
  });

  app.post(RECEIVING_ROUTE, { onRequest: gateway.requireAdmin }, async (request, reply) => {
    await receiveList(context, request.body);
    return reply.code(204).send();
  });
};
