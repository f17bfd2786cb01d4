import type { FastifyReply, FastifyRequest } from 'fastify';
import { asOAuthError } from '../http/errors';
import { Refusal } from './login/refusal';
import { sendErrorPage } from './page/send-page';

/** FIWARE's clients read `summary` and `details`; OAuth libraries read `error` and `error_description`. */
export function sendRefusal(thrown: unknown, request: FastifyRequest, reply: FastifyReply): FastifyReply {
  const { error, message, status } = thrown instanceof Refusal ? thrown : asOAuthError(thrown, request);
  const summary = thrown instanceof Refusal ? thrown.summary : error;
  reply.code(status).header('cache-control', 'no-store');
  if (request.method === 'GET' && request.headers.accept?.startsWith('text/html')) {
    return sendErrorPage(reply, { summary, message });
  }
  return reply.type('application/json').send({ summary, details: message, error, error_description: message });
}

export const tooSlow = () => new Refusal('evidence_unavailable', 'The presentation could not be checked in time.');
