import { STATUS_CODES } from 'node:http';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { TrustdeskError, type ErrorCode } from '@shared/errors/index';
import { asOAuthError } from './errors';

const STATUSES: Partial<Record<ErrorCode, number>> = {
  SERVICE_EXISTS: 409,
  SERVICE_READ_ONLY: 409,
  SERVICE_NOT_FOUND: 404,
  LISTED_ISSUER_EXISTS: 409,
  LISTED_ISSUER_NOT_FOUND: 404,
};

export interface Problem {
  status: number;
  title: string;
  detail: string;
}

/** An error handler for management APIs, which answer with problem details. */
export function problemHandler(adjust: (problem: Problem, request: FastifyRequest) => object) {
  return (thrown: unknown, request: FastifyRequest, reply: FastifyReply): FastifyReply => {
    const known = thrown instanceof TrustdeskError && STATUSES[thrown.code];
    const { status, message, options } = known
      ? { status: known, message: thrown.message, options: undefined }
      : asOAuthError(thrown, request);
    return reply
      .code(status)
      .headers(options?.headers ?? {})
      .send(adjust({ status, title: STATUS_CODES[status] ?? 'Error', detail: message }, request));
  };
}
