import { TrustdeskError } from '@shared/errors/index';
import { serviceUrl } from '@shared/network';
import { isObject, parseJson } from '@trust/json';
import { detailOf, unexpectedStatus, unusableReply } from './http-errors';
import { readQuantity, readReceipt, textOf, type Receipt } from './receipt';
import type { RestClient } from './rest';

export interface LedgerTransaction {
  from?: string;
  to?: string;
  nonce?: number;
  data: string;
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

  async call(method: string, params: unknown[], signal?: AbortSignal): Promise<unknown> {
    const title = this.rest.titleOf('ledger');
    const reply = await this.rest.http.request({
      url: `${serviceUrl(this.rest.network, 'ledger')}/blockchains/besu`,
      method: 'POST',
      headers: { 'content-type': 'application/json' },
      body: JSON.stringify({ jsonrpc: '2.0', id: 1, method, params }),
      signal,
    });
    if (reply.status !== 200) throw unexpectedStatus(title, reply);
    const envelope = parseJson(reply.body);
    if (!isObject(envelope)) throw unusableReply(title);
    if (envelope.error)
      throw new TrustdeskError('NETWORK_UNAVAILABLE', `${title} failed ${method}: ${detailOf(reply)}`);
    if (envelope.result === undefined) throw unusableReply(title);
    return envelope.result;
  }

  async #quantity(method: string, params: unknown[], signal?: AbortSignal): Promise<number> {
    const quantity = readQuantity(await this.call(method, params, signal));
    if (quantity === undefined) throw unusableReply(this.rest.titleOf('ledger'));
    return quantity;
  }
}
