import { setTimeout as sleep } from 'node:timers/promises';
import Fastify, { type FastifyError, type FastifyInstance, type FastifyReply, type FastifyRequest } from 'fastify';
import { isObject, parseJson } from '@trust/json';
import type { Sandbox } from '../sandbox';
import { ledgerFailure } from './ledger-failure';
import { Problem, RpcError } from '../problem';

const MAX_BODY_BYTES = 16 * 1024 * 1024;
/** A did:key in a path is longer than the router's default allows. */
const MAX_PARAMETER_LENGTH = 2048;

type Refuse = (reply: FastifyReply, problem: Problem) => FastifyReply;

function problemOf(error: FastifyError | Problem): Problem {
  if (error instanceof Problem) return error;
  const { statusCode = 500, message } = error;
  if (statusCode < 500) return new Problem(statusCode, 'Bad Request', message);
  console.error(error);
  return new Problem(500, 'Internal Server Error', 'The server encountered an internal error');
}

function describe({ method, url, body }: FastifyRequest): string {
  const path = url.replace(/%5B/gi, '[').replace(/%5D/gi, ']').replace(/%3A/gi, ':');
  return `${method} ${path}${isObject(body) && typeof body.method === 'string' ? ` ${body.method}` : ''}`;
}

function injectFaults(app: FastifyInstance, { faults }: Sandbox, refuse: Refuse): void {
  const unanswered = new WeakSet<FastifyRequest>();
  app.addHook('preHandler', async (request, reply) => {
    const description = describe(request);
    const fault = faults.meet(description);
    if (faults.current.latencyMs > 0) await sleep(faults.current.latencyMs);
    if (!fault) return;
    const { answer, title, detail, retryAfterSeconds } = fault;
    if (answer === 'ledger-failure') {
      const failure = ledgerFailure(description);
      if (failure instanceof RpcError)
        return reply.code(400).send(failure.reply(isObject(request.body) && request.body.id));
      return failure && refuse(reply, failure);
    }
    if (answer === 'drop-reply') return void unanswered.add(request);
    if (answer === 'drop') request.socket.destroy();
    if (typeof answer !== 'number') return reply.hijack();
    if (retryAfterSeconds !== undefined) reply.header('retry-after', retryAfterSeconds);
    return refuse(reply, new Problem(answer, title, detail));
  });
  app.addHook('onSend', (request, _reply, payload, done) => {
    if (unanswered.has(request)) request.socket.destroy();
    done(null, payload);
  });
}

/** What all of EBSI's APIs have in common. A body that is not JSON arrives as `undefined`, and a form as its fields. */
export function createServer(sandbox: Sandbox): FastifyInstance {
  const refuse: Refuse = (reply, problem) =>
    reply
      .code(problem.status)
      .type('application/problem+json')
      .send(JSON.stringify(problem.body(sandbox.isCore)));
  const app = Fastify({
    bodyLimit: MAX_BODY_BYTES,
    routerOptions: { maxParamLength: MAX_PARAMETER_LENGTH },
    frameworkErrors: (error, _request, reply) => refuse(reply, problemOf(error)),
  });
  app.removeAllContentTypeParsers();
  app.addContentTypeParser('application/x-www-form-urlencoded', { parseAs: 'string' }, (_request, text, done) =>
    done(null, new URLSearchParams(String(text))),
  );
  app.addContentTypeParser('*', { parseAs: 'string' }, (_request, text, done) => done(null, parseJson(String(text))));
  app.setErrorHandler((error: FastifyError, _request, reply) => refuse(reply, problemOf(error)));
  app.setNotFoundHandler(({ method, url }, reply) => {
    const allowed = (['GET', 'HEAD', 'POST'] as const).filter((other) => app.findRoute({ method: other, url }));
    if (allowed.length === 0) return refuse(reply, new Problem(404, 'Not Found', `Cannot ${method} ${url}`));
    const detail = `Cannot ${method} ${url}. Allowed HTTP methods: ${allowed.join(', ')}`;
    return refuse(reply.header('allow', allowed.join(', ')), new Problem(405, 'Method Not Allowed', detail));
  });
  injectFaults(app, sandbox, refuse);
  return app;
}
