import { Interface, type Result } from 'ethers/abi';
import type { HttpReply } from '@net/transport';
import { orNothing, TrustdeskError } from '@shared/errors/index';
import { serviceUrl, type Endpoint } from '@shared/network';
import { isObject, parseJson, textOf } from '@trust/json';
import type { Contract } from './contracts/contract';
import { isCustomError } from './contracts/revert';
import { detailOf, unexpectedStatus, unusableReply } from './http-errors';
import { readQuantity, readReceipt, type Receipt } from './receipt';
import type { RestClient } from './rest';

export interface LedgerTransaction {
  from?: string;
  to?: string;
  nonce?: number;
  data: string;
}

export type CallRequest = { from?: string; to: string; data: string };

interface RpcReply {
  reply: HttpReply;
  result?: unknown;
  error?: Record<string, unknown>;
}

/** What Core answers, with HTTP 200, when an access token is missing or too weak. */
export const INVALID_REQUEST = -32_600;

const isHex = (value: unknown): value is string => typeof value === 'string' && /^0x[\da-f]*$/i.test(value);

export function ledgerUrl(network: Endpoint): string {
  return serviceUrl(network, 'ledger') + (network.versions.ledger === 'core' ? '' : '/blockchains/besu');
}

/** The Ledger API: a filter in front of a Besu node, which reports most errors with HTTP 200. */
export class Ledger {
  constructor(private readonly rest: RestClient) {}

  chainId(signal?: AbortSignal): Promise<number> {
    return this.#quantity('eth_chainId', [], signal);
  }

  blockNumber(signal?: AbortSignal): Promise<number> {
    return this.#quantity('eth_blockNumber', [], signal);
  }

  /** Counts mined transactions only, so it is the account's next nonce. */
  transactionCount(address: string, signal?: AbortSignal): Promise<number> {
    return this.#quantity('eth_getTransactionCount', [address, 'latest'], signal);
  }

  async hasCode(address: string, signal?: AbortSignal): Promise<boolean> {
    return (await this.call('eth_getCode', [address, 'latest'], signal)) !== '0x';
  }

  /** Undefined while the transaction is pending or unknown. */
  async receipt(hash: string, signal?: AbortSignal): Promise<Receipt | undefined> {
    const result = await this.call('eth_getTransactionReceipt', [hash], signal);
    if (result === null) return undefined;
    const receipt = readReceipt(result);
    if (receipt?.hash !== hash.toLowerCase()) throw unusableReply(this.rest.titleOf('ledger'));
    return receipt;
  }

  /** Undefined unless the node has it, mined or in its pool. */
  async transaction(hash: string, signal?: AbortSignal): Promise<LedgerTransaction | undefined> {
    const result = await this.call('eth_getTransactionByHash', [hash], signal);
    if (result === null) return undefined;
    if (!isObject(result)) throw unusableReply(this.rest.titleOf('ledger'));
    const data = textOf(result.input) ?? textOf(result.data) ?? '0x';
    return { from: textOf(result.from), to: textOf(result.to), nonce: readQuantity(result.nonce), data };
  }

  /** In milliseconds. Undefined if the node does not have the block yet. */
  async blockTime(block: number, signal?: AbortSignal): Promise<number | undefined> {
    const result = await this.call('eth_getBlockByNumber', [`0x${block.toString(16)}`, false], signal);
    const seconds = isObject(result) ? readQuantity(result.timestamp) : undefined;
    return seconds === undefined ? undefined : seconds * 1000;
  }

  gasPrice(signal?: AbortSignal): Promise<bigint> {
    return this.#amount('eth_gasPrice', [], signal);
  }

  balance(address: string, signal?: AbortSignal): Promise<bigint> {
    return this.#amount('eth_getBalance', [address, 'latest'], signal);
  }

  estimateGas(call: CallRequest, signal?: AbortSignal): Promise<bigint> {
    return this.#amount('eth_estimateGas', [call], signal);
  }

  /** What a call would return, or the bytes that it would revert with. */
  async simulate(call: CallRequest, signal?: AbortSignal): Promise<{ returned: string } | { reverted: string }> {
    const { reply, result, error } = await this.post('eth_call', [call, 'latest'], { signal });
    if (isHex(result)) return { returned: result };
    if (!error) throw unusableReply(this.rest.titleOf('ledger'));
    if (isHex(error.data)) return { reverted: error.data };
    if (/^execution reverted/i.test(String(error.message))) return { reverted: '0x' };
    throw this.#failure('eth_call', reply);
  }

  /** One of the contract's `views`. Undefined if it reverts with an error of its own, which is how it says "absent". */
  async view(
    { contract, ...ends }: { contract: Contract; to: string; from?: string },
    name: string,
    values: unknown[],
    signal?: AbortSignal,
  ): Promise<Result | undefined> {
    const views = new Interface((contract.views ?? []).map((view) => `function ${view}`));
    const answer = await this.simulate({ ...ends, data: views.encodeFunctionData(name, values) }, signal);
    if ('reverted' in answer && isCustomError(answer.reverted, contract)) return undefined;
    const result = 'returned' in answer && orNothing(() => views.decodeFunctionResult(name, answer.returned));
    // As when no contract lives at that address.
    if (!result) throw unusableReply(this.rest.titleOf('ledger'));
    return result;
  }

  async call(method: string, params: unknown[], signal?: AbortSignal): Promise<unknown> {
    const { reply, result, error } = await this.post(method, params, { signal });
    if (error) throw this.#failure(method, reply);
    if (result === undefined) throw unusableReply(this.rest.titleOf('ledger'));
    return result;
  }

  /** With `access`, the request goes to the node that gave the token, and a refusal of the token is an `error`. */
  async post(
    method: string,
    params: unknown[],
    { signal, access }: { signal?: AbortSignal; access?: { node: string; token: string } },
  ): Promise<RpcReply> {
    const { network, http } = this.rest;
    const title = this.rest.titleOf('ledger');
    const answered = await http.request({
      url: ledgerUrl({ ...network, baseUrl: access?.node ?? network.baseUrl }),
      method: 'POST',
      headers: { 'content-type': 'application/json', ...(access && { authorization: `Bearer ${access.token}` }) },
      body: JSON.stringify({ jsonrpc: '2.0', id: 1, method, params }),
      signal,
    });
    const reply = access ? { ...answered, body: answered.body.replaceAll(access.token, '[token]') } : answered;
    if (access && reply.status === 401) return { reply, error: { code: INVALID_REQUEST } };
    if (reply.status !== 200) throw unexpectedStatus(title, reply);
    const envelope = parseJson(reply.body);
    if (!isObject(envelope)) throw unusableReply(title);
    const { result, error } = envelope;
    return { reply, result, error: error ? (isObject(error) ? error : {}) : undefined };
  }

  #failure(method: string, reply: HttpReply): TrustdeskError {
    const title = this.rest.titleOf('ledger');
    return new TrustdeskError('NETWORK_UNAVAILABLE', `${title} failed ${method}: ${detailOf(reply)}`);
  }

  async #amount(method: string, params: unknown[], signal?: AbortSignal): Promise<bigint> {
    const amount = await this.call(method, params, signal);
    if (!isHex(amount) || amount === '0x' || amount.length > 66) throw unusableReply(this.rest.titleOf('ledger'));
    return BigInt(amount);
  }

  async #quantity(method: string, params: unknown[], signal?: AbortSignal): Promise<number> {
    const quantity = readQuantity(await this.call(method, params, signal));
    if (quantity === undefined) throw unusableReply(this.rest.titleOf('ledger'));
    return quantity;
  }
}
