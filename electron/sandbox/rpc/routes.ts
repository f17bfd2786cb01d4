import type { FastifyInstance } from 'fastify';
import { z } from 'zod';
import { isObject } from '@trust/json';
import type { AccessTokens } from '../authorisation/access-tokens';
import { RpcError } from '../problem';
import { buildTransaction } from './build-transaction';
import { parseFields, type DeployedRegistry } from './deployed-registry';
import { sendTransaction } from './send-transaction';

const Envelope = z.object({
  jsonrpc: z.literal('2.0'),
  method: z.string(),
  params: z.array(z.unknown()),
  id: z.union([z.string(), z.int()]).nullish(),
});
const OneObject = z.object({ params: z.tuple([z.record(z.string(), z.unknown())]) });

/** A JSON-RPC route as the registries have them: no batches, and HTTP 400 for every refusal. */
export async function answerRpc(
  body: unknown,
  answer: (request: z.output<typeof Envelope>) => unknown,
): Promise<{ status: number; reply: object }> {
  let id: unknown = null;
  try {
    if (!isObject(body)) throw new RpcError('JSON-RPC payload must be an object');
    const request = parseFields(Envelope, body);
    id = request.id ?? null;
    return { status: 200, reply: { jsonrpc: '2.0', id, result: await answer(request) } };
  } catch (error) {
    if (error instanceof RpcError) return { status: 400, reply: error.reply(id) };
    throw error;
  }
}

export function jsonRpcRoute(app: FastifyInstance, deployed: DeployedRegistry, tokens: AccessTokens): void {
  const { scopes, takesSessionToken } = deployed;
  const sendMethods = takesSessionToken ? ['sendSignedTransaction', 'signedTransaction'] : ['sendSignedTransaction'];
  app.post('/jsonrpc', async ({ body, headers }, response) => {
    const grant = tokens.check(headers.authorization, scopes);
    const { status, reply } = await answerRpc(body, (request) => {
      const [params] = parseFields(OneObject, request).params;
      if (sendMethods.includes(request.method)) return sendTransaction(deployed, params, grant);
      return buildTransaction(deployed, request.method, params, grant);
    });
    return response.code(status).send(reply);
  });
}
