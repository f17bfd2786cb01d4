import type { FastifyReply } from 'fastify';
import { TrustdeskError } from '@shared/errors/index';

const STATUSES = { input: 400, refused: 409, unavailable: 503 };

/** Answers a console with an operation's result, or with its error in a form that the console throws again. */
export async function sendOperation(reply: FastifyReply, operation: () => unknown): Promise<FastifyReply> {
  reply.header('cache-control', 'no-store');
  try {
    const result = JSON.stringify(await operation());
    return reply.type('application/json').send(result);
  } catch (error) {
    if (!(error instanceof TrustdeskError)) throw error;
    return reply.code(STATUSES[error.kind]).send(error.toJSON());
  }
}
