import type { FastifyInstance, FastifyRequest } from 'fastify';
import { z } from 'zod';
import { isObject } from '@trust/json';
import { RpcError } from '../problem';
import { parseFields, type DeployedRegistry } from '../rpc/deployed-registry';
import type { Sandbox } from '../sandbox';
import { ledgerMethods, type GrantOf } from './methods';

const MAX_BATCH = 1024;
const Request = z.object({ jsonrpc: z.literal('2.0'), method: z.string(), params: z.array(z.unknown()) });

/** Unlike the registries, the Ledger API reports nearly every error with HTTP 200. */
export function ledgerRoutes(
  app: FastifyInstance,
  sandbox: Sandbox,
  registries: DeployedRegistry[],
  grantOf?: GrantOf,
): void {
  const methods = new Map(Object.entries(ledgerMethods(sandbox, registries, grantOf)));

  async function answer(request: unknown, http: FastifyRequest): Promise<object | undefined> {
    if (!isObject(request)) return new RpcError('Invalid Request').reply(null);
    if (request.id === undefined) return undefined;
    try {
      const { method, params } = parseFields(Request, request);
      const run = methods.get(method);
      if (!run) throw new RpcError(`The method ${method} does not exist / is not available.`, -32601);
      return { jsonrpc: '2.0', id: request.id, result: await run(params, http) };
    } catch (error) {
      if (error instanceof RpcError) return error.reply(request.id);
      throw error;
    }
  }

  app.post(sandbox.isCore ? '' : '/blockchains/besu', async (http, reply) => {
    const { body } = http;
    sandbox.node.advance();
    if (body === undefined) return reply.code(400).send(new RpcError('Parse error', -32700).reply(null));
    if (!Array.isArray(body) || body.length === 0) return reply.send(await answer(body, http));
    if (body.length > MAX_BATCH) return new RpcError('Number of requests exceeds max batch size', -32005).reply(null);
    const answers = [];
    for (const request of body) answers.push(await answer(request, http));
    return answers.filter(Boolean);
  });
}
