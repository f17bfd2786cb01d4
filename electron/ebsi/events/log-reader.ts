import { z } from 'zod';
import type { HttpReply } from '@net/transport';
import { hasCode, TrustdeskError } from '@shared/errors/index';
import type { LedgerCursor, LedgerEvent } from '@shared/ledger-events';
import { isObject, parseJson } from '@trust/json';
import { errorFor } from '../absence';
import { detailOf, unusableReply } from '../http-errors';
import { ledgerUrl } from '../ledger';
import type { NetworkRequest } from '../network-client';
import { readQuantity } from '../receipt';
import type { RestClient } from '../rest';
import { decodeLog, TOPICS } from './decode';

/** Besu's default limit. */
const FIRST_RANGE = 5000;
const BLOCKS_AT_ONCE = 100;
const METHOD_NOT_FOUND = -32_601;

const Quantity = z.unknown().transform(readQuantity).pipe(z.number());
const Hex = z
  .string()
  .regex(/^0x[\da-f]*$/i)
  .toLowerCase();

const Log = z.object({
  address: Hex,
  topics: z.array(Hex),
  data: z.string(),
  blockNumber: Quantity,
  blockHash: Hex,
  logIndex: Quantity,
  transactionHash: Hex,
  removed: z.literal(false).optional(),
});
const Logs = z.array(Log);

const Header = z.object({ number: Quantity, hash: Hex, timestamp: Quantity });
export type Header = z.output<typeof Header>;
const Block = Header.extend({ transactions: z.array(z.object({ hash: Hex, from: Hex })) });
type Block = z.output<typeof Block>;

const Answer = z.object({ result: z.unknown().optional(), error: z.object({ code: z.unknown() }).nullish() });

/** The node has no ledger route, or does not let `eth_getLogs` through. */
export class LogsNotServed extends TrustdeskError {}

/** The node answered a call with an error, as it does for a range that is too wide. */
class Refused extends TrustdeskError {}

const quantity = (value: number): string => `0x${value.toString(16)}`;
const call = (method: string, params: unknown[], id = 1) => ({ jsonrpc: '2.0', id, method, params });

function resultIn<Value>(schema: z.ZodType<Value>, answer: unknown): Value | undefined {
  return isObject(answer) ? schema.safeParse(answer.result).data : undefined;
}

/**
 * Reads the registries' logs from one node. Where the network has several operators, a second one must have the same
 * blocks and logs, since leaving a log out would hide a revocation.
 */
export class LogReader {
  #range = FIRST_RANGE;
  #blocksAtOnce = BLOCKS_AT_ONCE;
  #node: string | undefined;

  constructor(private readonly rest: RestClient) {}

  /** The highest that an operator admits to: a low one would hide what came after it. */
  async headNumber(): Promise<number> {
    const claims: number[] = [];
    const noteClaim = ({ body }: HttpReply): string => {
      claims.push(resultIn(Quantity, parseJson(body)) ?? 0);
      return '';
    };
    const own = await this.#call('eth_blockNumber', [], Quantity, noteClaim);
    this.#node = await this.rest.http.node();
    return Math.max(own, ...claims);
  }

  header(number: number): Promise<Header> {
    return this.#call('eth_getBlockByNumber', [quantity(number), false], Header);
  }

  /** Every event from a block on, as far as the node takes in one range. It gives all of them, or throws. */
  async read(
    contracts: LedgerCursor['contracts'],
    from: number,
    head: Header,
  ): Promise<{ events: LedgerEvent[]; last: Header }> {
    const address = [...new Set(Object.values(contracts))];
    const { logs, to } = await this.#logs(address, from, head.number);
    const blocks = await this.#blocks([...new Set(logs.map(({ blockNumber }) => blockNumber))]);
    const last = to === head.number ? head : await this.header(to);
    // A node passes over the blocks that it lacks without a word.
    if ((await this.rest.http.node()) !== this.#node) {
      throw new TrustdeskError('NETWORK_UNAVAILABLE', 'The node that gave the head stopped answering.');
    }
    const events = logs.flatMap((log) => {
      const { blockNumber: block, logIndex: position, transactionHash: transaction } = log;
      const found = blocks.get(block);
      const sender = found?.transactions.find(({ hash }) => hash === transaction)?.from;
      if (!found || !sender || found.hash !== log.blockHash || block < from || block > to) throw this.#unusable();
      const stamp = { block, position, time: found.timestamp * 1000, transaction, sender };
      return this.#decode(log)
        .filter(({ kind }) => contracts[kind === 'attribute' ? 'proxy' : kind] === log.address)
        .map((event) => ({ ...stamp, ...event }));
    });
    return { events, last };
  }

  #decode({ topics, data }: z.output<typeof Log>) {
    try {
      return decodeLog(topics, data);
    } catch {
      throw this.#unusable();
    }
  }

  /** Halves the range while the node refuses it or the reply is too large, and widens it again where logs are few. */
  async #logs(address: string[], from: number, head: number) {
    for (let hasNarrowed = false; ; hasNarrowed = true) {
      const to = Math.min(from + this.#range - 1, head);
      const filter = { fromBlock: quantity(from), toBlock: quantity(to), address, topics: [TOPICS] };
      try {
        const logs = await this.#call('eth_getLogs', [filter], Logs);
        if (!hasNarrowed && logs.length === 0) this.#range = Math.min(FIRST_RANGE, Math.ceil(this.#range * 1.1));
        return { logs, to };
      } catch (error) {
        if (to === from || !(error instanceof Refused || hasCode(error, 'REPLY_UNUSABLE'))) throw error;
        this.#range = Math.ceil((to - from + 1) / 2);
      }
    }
  }

  /** With their transactions, which alone name a sender. A node that takes no batch is asked for one at a time. */
  async #blocks(numbers: number[]): Promise<Map<number, Block>> {
    const blocks = new Map<number, Block>();
    while (blocks.size < numbers.length) {
      const wanted = numbers.slice(blocks.size, blocks.size + this.#blocksAtOnce);
      const read = wanted.length > 1 ? await this.#batch(wanted) : [await this.#block(Number(wanted[0]))];
      if (read) wanted.forEach((number, index) => blocks.set(number, read[index] as Block));
      else this.#blocksAtOnce = Math.floor(wanted.length / 2);
    }
    return blocks;
  }

  #block(number: number): Promise<Block> {
    return this.#call('eth_getBlockByNumber', [quantity(number), true], Block);
  }

  async #batch(numbers: number[]): Promise<Block[] | undefined> {
    const blocksIn = ({ body }: HttpReply): Block[] | undefined => {
      const answers = parseJson(body);
      const read = Array.isArray(answers) ? answers.map((answer) => resultIn(Block, answer)) : [];
      const blocks = numbers.flatMap((number) => read.find((block) => block?.number === number) ?? []);
      return blocks.length === numbers.length ? blocks : undefined;
    };
    const calls = numbers.map((number, id) => call('eth_getBlockByNumber', [quantity(number), true], id));
    return this.#post(calls, (reply) => JSON.stringify(blocksIn(reply) ?? null)).then(blocksIn, (error: unknown) =>
      hasCode(error, 'REPLY_UNUSABLE') ? undefined : Promise.reject(error),
    );
  }

  async #call<Value>(
    method: string,
    params: unknown[],
    schema: z.ZodType<Value>,
    agreeOn = ({ body }: HttpReply): string => JSON.stringify(resultIn(schema, parseJson(body)) ?? null),
  ): Promise<Value> {
    const title = this.rest.titleOf('ledger');
    const reply = await this.#post(call(method, params), agreeOn);
    const { result, error } = Answer.safeParse(parseJson(reply.body)).data ?? {};
    if ([400, 404, 405, 501].includes(reply.status) ? !error : error?.code === METHOD_NOT_FOUND) {
      throw new LogsNotServed('NETWORK_UNAVAILABLE', `${title} does not serve ${method}.`);
    }
    if (error) throw new Refused('NETWORK_UNAVAILABLE', `${title} failed ${method}: ${detailOf(reply)}`);
    if (reply.status !== 200) throw errorFor(title, reply);
    const { data } = schema.safeParse(result);
    if (data === undefined) throw this.#unusable();
    return data;
  }

  #post(body: object, agreeOn: NetworkRequest['agreeOn']): Promise<HttpReply> {
    const { network, http } = this.rest;
    const headers = { 'content-type': 'application/json' };
    return http.request({ url: ledgerUrl(network), method: 'POST', headers, body: JSON.stringify(body), agreeOn });
  }

  #unusable(): TrustdeskError {
    return unusableReply(this.rest.titleOf('ledger'));
  }
}
