import type { FastifyInstance } from 'fastify';
import { OFFICE_PATH, runOperation } from '@app/governance/issuance/office/office';
import { isOperation } from '@app/governance/issuance/office/operations';
import type { Gateway } from '../gateway';
import { OAuthError } from '../http/errors';
import { sendOperation } from '../management/send-operation';

/** For a console that is elsewhere. */
export function officeRoutes(app: FastifyInstance, { context, requireAdmin }: Gateway): void {
  app.addHook('onRequest', requireAdmin);
  app.post<{ Params: { name: string } }>(`${OFFICE_PATH}/:name`, ({ params: { name }, body }, reply) => {
    if (!isOperation(name)) throw new OAuthError('not_found', 'There is no such operation.', { status: 404 });
    return sendOperation(reply, () => runOperation(context, name, body ?? {}));
  });
}
