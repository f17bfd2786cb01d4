import { STATUS_CODES } from 'node:http';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { explainError } from '@app/workspace/explain-error';
import { TrustdeskError, type ErrorCode } from '@shared/errors/index';

export interface OAuthErrorOptions {
  status?: number;
  /** The code that FIWARE's verifier gives for this fault. */
  summary?: string;
  fields?: Record<string, unknown>;
  headers?: Record<string, string>;
}

/** A refusal in the form of RFC 6749, section 5.2. The description never quotes a token or a claim. */
export class OAuthError extends Error {
  readonly status: number;

  constructor(
    readonly error: string,
    description: string,
    readonly options: OAuthErrorOptions = {},
  ) {
    super(description);
    this.status = options.status ?? 400;
  }
}

const FRAMEWORK_FAULTS: Record<number, [error: string, description: string]> = {
  413: ['invalid_request', 'The body is larger than this gateway accepts.'],
  415: ['invalid_request', 'The body has a content type that this route does not accept.'],
  429: ['slow_down', 'Too many requests from this address. Try again in a minute.'],
};

/** What a client may be told about whatever was thrown. Faults of ours are logged, and not described. */
export function asOAuthError(thrown: unknown, request: FastifyRequest): OAuthError {
  if (thrown instanceof OAuthError) return thrown;
  if (thrown instanceof TrustdeskError && thrown.kind === 'input')
    return new OAuthError('invalid_request', thrown.message);

  const status = thrown instanceof Error && 'statusCode' in thrown ? Number(thrown.statusCode) : 500;
  if (status >= 400 && status < 500) {
    // A parser's own message would quote the body.
    const [error, description] = FRAMEWORK_FAULTS[status] ?? ['invalid_request', 'The request cannot be parsed.'];
    return new OAuthError(error, description, { status });
  }
  const { code, message } = explainError(thrown);
  request.log.error({ code, route: request.routeOptions.url }, message);
  return code === 'INTERNAL'
    ? new OAuthError('server_error', 'The gateway could not do this. Its log says why.', { status: 500 })
    : new OAuthError('temporarily_unavailable', `The gateway cannot do this now (${code}).`, { status: 503 });
}

export function sendOAuthError(thrown: unknown, request: FastifyRequest, reply: FastifyReply): FastifyReply {
  const { status, error, message, options } = asOAuthError(thrown, request);
  return reply
    .code(status)
    .headers({ 'cache-control': 'no-store', ...options.headers })
    .type('application/json')
    .send({ error, error_description: message, ...options.fields });
}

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

const STATUS_OF_KIND = { input: 400, refused: 409, unavailable: 503 };

/** Answers a console with an operation's result, or with its error in a form that the console throws again. */
export async function sendOperation(reply: FastifyReply, operation: () => unknown): Promise<FastifyReply> {
  reply.header('cache-control', 'no-store');
  try {
    const result = JSON.stringify(await operation());
    return reply.type('application/json').send(result);
  } catch (error) {
    if (!(error instanceof TrustdeskError)) throw error;
    return reply.code(STATUS_OF_KIND[error.kind]).send(error.toJSON());
  }
}
