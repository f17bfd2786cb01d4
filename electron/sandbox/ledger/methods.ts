import type { FastifyRequest } from 'fastify';
import { SANDBOX_CHAIN_ID } from '@ebsi/contracts/deployments';
import { isObject } from '@trust/json';
import type { TokenGrant } from '../authorisation/access-tokens';
import { Revert, ZERO_ADDRESS } from '../chain/call';
import type { Block, Log } from '../chain/node';
import { gasOf, parseSignedTransaction, quantity } from '../chain/signed-transaction';
import { ISSUER_TYPES } from '../contracts/issuers/store';
import { RpcError } from '../problem';
import type { DeployedRegistry } from '../rpc/deployed-registry';
import type { Sandbox } from '../sandbox';
import { blockShape, logShapes, receiptShape, transactionShape } from './shapes';

const INVALID_PARAMS = -32602;
/** Stands for a contract's code: it is there, but nothing can run it. */
const PLACEHOLDER_CODE = '0xfe';

function matching(value: unknown, pattern: RegExp, what: string): string {
  if (typeof value === 'string' && pattern.test(value)) return value.toLowerCase();
  throw new RpcError(`Invalid ${what} params`, INVALID_PARAMS);
}
const hashIn = (value: unknown, what: string): string => matching(value, /^0x[0-9a-f]{64}$/i, `${what} hash`);
const addressIn = (value: unknown): string => matching(value, /^0x[0-9a-f]{40}$/i, 'address');

function matchesTopics(topics: string[], wanted: unknown): boolean {
  return (Array.isArray(wanted) ? wanted : []).every(
    (topic: unknown, index) => topic === null || [topic].flat().includes(topics[index]),
  );
}

/** The second word of a revision's log is its `issuerType`. */
const isRevocation = ({ topics, data }: Log): boolean =>
  topics.length > 2 && Number(`0x${data.slice(66, 130)}`) === ISSUER_TYPES.indexOf('Revoked');

export type LedgerMethods = Record<string, (params: unknown[], http: FastifyRequest) => unknown>;

/** What a request's bearer token allows. Only Core takes transactions on its ledger route. Throws an `RpcError`. */
export type GrantOf = (http: FastifyRequest) => TokenGrant;

/** The part of Besu's JSON-RPC that the Ledger API lets through. */
export function ledgerMethods(sandbox: Sandbox, registries: DeployedRegistry[], grantOf?: GrantOf): LedgerMethods {
  const { node } = sandbox;
  const registryAt = (address: unknown) => registries.find((known) => known.address === addressIn(address));

  function numberOf(tag: unknown = 'latest'): number {
    if (tag === 'earliest') return 0;
    if (['latest', 'pending', 'safe', 'finalized'].includes(String(tag))) return sandbox.headNumber;
    return Number(matching(tag, /^0x[0-9a-f]{1,13}$/i, 'block number'));
  }
  const reached = (block?: Block) => (block && block.number <= sandbox.headNumber ? block : undefined);
  const byNumber = (tag: unknown) => reached(node.blockAt(numberOf(tag)));
  function byHash(hash: unknown): Block | undefined {
    const block = reached(node.blockWith(hashIn(hash, 'block')));
    return block?.hash === hashIn(hash, 'block') ? block : undefined;
  }
  function byTransaction(hash: unknown): Block | undefined {
    const block = reached(node.blockWith(hashIn(hash, 'transaction')));
    return block?.transaction?.hash === hashIn(hash, 'transaction') ? block : undefined;
  }
  const countIn = (block?: Block) => (block ? quantity(block.transaction ? 1 : 0) : null);
  const atIndex = (block: Block | undefined, index: unknown) =>
    transactionShape(Number(index) === 0 ? block?.transaction : undefined, block);

  function call(request: unknown): { result: string; gas: number } {
    const { to, from = ZERO_ADDRESS, data: given, input } = isObject(request) ? request : {};
    const data = matching(given ?? input ?? '0x', /^0x([0-9a-f]{2})*$/i, 'call');
    const registry = registryAt(to);
    try {
      const answer = registry?.read(data);
      const revert = registry && answer === undefined && node.rehearse(addressIn(from), registry.decode(data));
      if (revert) throw revert;
      return { result: answer ?? '0x', gas: gasOf(data) };
    } catch (error) {
      throw new RpcError('Execution reverted', -32000, error instanceof Revert ? error.data : '0x');
    }
  }

  function logs(filter: unknown) {
    const { fromBlock, toBlock, blockHash, address, topics } = isObject(filter) ? filter : {};
    const only = blockHash === undefined ? undefined : byHash(blockHash)?.number;
    if (blockHash !== undefined && only === undefined) throw new RpcError('Block not found', -32000);
    const [first, last] = [only ?? numberOf(fromBlock), only ?? numberOf(toBlock)];
    if (last - first > sandbox.faults.current.maxLogRange) {
      throw new RpcError('Requested range exceeds maximum RPC range limit', -32005);
    }
    // Blocks that this node has not reached are passed over without a word.
    const count = Math.min(last, sandbox.headNumber) - first + 1;
    const addresses = [address ?? []].flat().map(addressIn);
    return Array.from({ length: count }, (_, index) => node.blockAt(first + index))
      .flatMap((block) => (block ? logShapes(block) : []))
      .filter((log) => addresses.length === 0 || addresses.includes(log.address ?? ''))
      .filter((log) => matchesTopics(log.topics, topics))
      .filter((log) => !sandbox.faults.current.hideRevocations || !isRevocation(log));
  }

  async function sendRaw(raw: unknown, http: FastifyRequest): Promise<string> {
    const grant = grantOf?.(http);
    if (!grant && !sandbox.settings.quirks2023) {
      throw new RpcError('The method eth_sendRawTransaction requires an access token.');
    }
    let transaction;
    try {
      transaction = parseSignedTransaction(String(raw));
    } catch {
      throw new RpcError('Invalid params', INVALID_PARAMS);
    }
    const registry = registryAt(transaction.to);
    if (!registry) throw new RpcError(`Access to the contract ${transaction.to} is not allowed.`);
    const decoded = registry.decode(transaction.input);
    if (grant) await registry.admit(decoded, grant);
    return node.submit(transaction, decoded);
  }

  const fees: LedgerMethods = {
    eth_gasPrice: () => quantity(node.accounts.gasPrice),
    eth_getBalance: ([address]) => quantity(node.accounts.balanceOf(addressIn(address))),
  };

  return {
    net_version: () => String(SANDBOX_CHAIN_ID),
    eth_chainId: () => quantity(SANDBOX_CHAIN_ID),
    eth_blockNumber: () => quantity(sandbox.headNumber),
    eth_call: ([request]) => call(request).result,
    eth_estimateGas: ([request]) => quantity(call(request).gas),
    eth_getCode: ([address]) => (registryAt(address) ? PLACEHOLDER_CODE : '0x'),
    eth_getLogs: ([filter]) => logs(filter),
    eth_getTransactionCount: ([address, tag]) =>
      quantity(node.transactionCount(addressIn(address), { pending: tag === 'pending' })),
    eth_getTransactionReceipt: ([hash]) => receiptShape(byTransaction(hash)),
    eth_getTransactionByHash([hash]) {
      const block = byTransaction(hash);
      return transactionShape(block?.transaction ?? node.pendingWith(String(hash)), block);
    },
    eth_getTransactionByBlockHashAndIndex: ([hash, index]) => atIndex(byHash(hash), index),
    eth_getTransactionByBlockNumberAndIndex: ([tag, index]) => atIndex(byNumber(tag), index),
    eth_getBlockByHash: ([hash, full]) => blockShape(byHash(hash), full),
    eth_getBlockByNumber: ([tag, full]) => blockShape(byNumber(tag), full),
    eth_getBlockReceipts: ([tag]) => (byNumber(tag) ? [receiptShape(byNumber(tag))].filter(Boolean) : null),
    eth_getBlockTransactionCountByHash: ([hash]) => countIn(byHash(hash)),
    eth_getBlockTransactionCountByNumber: ([tag]) => countIn(byNumber(tag)),
    eth_getUncleByBlockHashAndIndex: () => null,
    eth_getUncleByBlockNumberAndIndex: () => null,
    eth_getUncleCountByBlockHash: ([hash]) => (byHash(hash) ? '0x0' : null),
    eth_getUncleCountByBlockNumber: ([tag]) => (byNumber(tag) ? '0x0' : null),
    eth_sendRawTransaction: ([raw], http) => sendRaw(raw, http),
    ...(sandbox.isCore && fees),
  };
}
