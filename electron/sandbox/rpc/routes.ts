import type { FastifyInstance } from 'fastify';
import { z } from 'zod';
import { SANDBOX_CHAIN_ID } from '@ebsi/contracts/deployments';
import { isObject } from '@trust/json';
import type { AccessTokens, TokenGrant } from '../authorisation/access-tokens';
import { gasOf, quantity } from '../chain/signed-transaction';
import { RpcError } from '../problem';
import { FIRST_PARAM, parseFields, type DeployedRegistry } from './deployed-registry';
import { address } from './fields';
import type { Params } from './rules';
import { sendTransaction } from './send-transaction';

const GAS_WHEN_ESTIMATE_FAILS = 0x1000000;
const ELSEWHERE = `0x${'9'.repeat(40)}`;
const Sender = z.object({ from: address });

const increased = (value: string): string => quantity(BigInt(value) + 1n);

/** Changes the last byte that is not padding. */
const altered = (data: string): string => data.replace(/[1-9a-f](?=0*$)/, (digit) => (digit === '1' ? '2' : '1'));

const ALTERATIONS = {
  data: altered,
  to: () => ELSEWHERE,
  from: () => ELSEWHERE,
  chainId: increased,
  nonce: increased,
  value: increased,
};

/** A call that would revert still builds: only its gas limit gives it away. */
async function buildTransaction(deployed: DeployedRegistry, method: string, params: Params, grant: TokenGrant) {
  const { node, faults, settings } = deployed.sandbox;
  const data = await deployed.encode(method, params, grant);
  const { from } = parseFields(Sender, params, FIRST_PARAM);
  const reverts = node.rehearse(from, deployed.decode(data));
  const padded = (value: number): string =>
    settings.quirks2023 ? quantity(value).replace(/^0x(?=.(..)*$)/, '0x0') : quantity(value);
  const transaction = {
    from,
    to: deployed.address,
    data,
    value: padded(0),
    nonce: padded(node.transactionCount(from)),
    chainId: quantity(SANDBOX_CHAIN_ID),
    gasLimit: padded(reverts ? GAS_WHEN_ESTIMATE_FAILS : Math.floor(gasOf(data) * 1.4)),
    gasPrice: padded(0),
  };
  const field = faults.current.alterBuilt;
  return field ? { ...transaction, [field]: ALTERATIONS[field](transaction[field]) } : transaction;
}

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
