import { setImmediate as letOthersRun } from 'node:timers/promises';
import { z } from 'zod';
import type { HttpReply } from '@net/transport';
import { hasCode, TrustdeskError } from '@shared/errors/index';
import type { LedgerCursor, LedgerEvent } from '@shared/ledger-events';
import { isObject, listOf, parseJson, readEach } from '@trust/json';
import { errorFor } from '../absence';
import { detailOf, unusableReply } from '../http-errors';
import { ledgerUrl } from '../ledger';
import type { NetworkRequest } from '../network-client';
import { readQuantity } from '../receipt';
import type { RestClient } from '../rest';
import { decodeLog, proxyDataIn, revisionWrittenBy, TOPICS, type Decoded } from './decode';

/** Besu's default limit. */
const WIDEST_RANGE = 5000;
/** Nothing tells how dense a ledger's logs are, and a node may not survive the question for all of them. */
const NARROW_RANGE = 20;
const LOGS_PER_REPLY = 2500;
const CALLS_AT_ONCE = 500;
/** About a millisecond's work. While logs are decoded, no other request of a sync can follow its reply. */
const LOGS_DECODED_AT_ONCE = 32;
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
const Transaction = z.object({ hash: Hex, from: Hex, to: Hex.nullish(), input: z.string().default('0x') });
const Block = Header.extend({ transactions: z.array(Transaction) });
type Block = z.output<typeof Block>;
const Receipt = z.object({ transactionHash: Hex, status: Quantity });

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
  #range: number | undefined;
  /** How fast the range may widen. It is slow once the node has shown a limit. */
  #growth = 4;
  #callsAtOnce = CALLS_AT_ONCE;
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
    { contracts, callsFrom = Infinity }: Pick<LedgerCursor, 'contracts' | 'callsFrom'>,
    from: number,
    head: Header,
  ): Promise<{ events: LedgerEvent[]; last: Header }> {
    const { logs, to } = await this.#logs(from, head.number, [...new Set(Object.values(contracts))]);
    const numbers = new Set(logs.map(({ blockNumber }) => blockNumber));
    for (let number = Math.max(from, callsFrom); number <= to; number++) numbers.add(number);
    // With their transactions, which alone name a sender.
    const wanted = [...numbers].map((number) => [quantity(number), true]);
    const blocks = new Map((await this.#each('eth_getBlockByNumber', wanted, Block)).map((one) => [one.number, one]));
    if ([...numbers].some((number) => !blocks.has(number))) throw this.#unusable();
    const scanned = [...blocks.values()].filter(({ number }) => number >= callsFrom);
    const calls = await this.#unloggedWrites(scanned, contracts.attribute);
    const last = to === head.number ? head : await this.header(to);
    // A node passes over the blocks that it lacks without a word.
    if ((await this.rest.http.node()) !== this.#node) {
      throw new TrustdeskError('NETWORK_UNAVAILABLE', 'The node that gave the head stopped answering.');
    }
    const events: LedgerEvent[] = [];
    for (const [index, log] of logs.entries()) {
      if ((index + 1) % LOGS_DECODED_AT_ONCE === 0) await letOthersRun();
      const { blockNumber: block, logIndex: position, transactionHash: transaction } = log;
      const found = blocks.get(block);
      const sent = found?.transactions.find(({ hash }) => hash === transaction);
      const decoded = decodeLog(log.topics, log.data);
      if (!decoded || !sent || found?.hash !== log.blockHash || block < from || block > to) throw this.#unusable();
      const stamp = { block, position, time: found.timestamp * 1000, transaction, sender: sent.from };
      const own = decoded.filter(({ kind }) => contracts[kind] === log.address);
      const last = own.at(-1);
      const isDirect = last?.kind === 'proxy' && sent.to === log.address;
      const proxyData = isDirect && proxyDataIn(this.rest.network.versions.issuersRegistry, sent.input);
      if (proxyData) last.args = { ...last.args, proxyData };
      events.push(...own.map((event) => ({ ...stamp, ...event })));
    }
    return { events: [...events, ...calls], last };
  }

  /** Whatever looks like a registry's log, whoever emitted it, oldest first. */
  async *ofEveryContract(): AsyncGenerator<Decoded & { address: string }> {
    const head = await this.headNumber();
    for (let from = 0; from <= head;) {
      const { logs, to } = await this.#logs(from, head);
      for (const { address, topics, data } of logs)
        for (const event of decodeLog(topics, data) ?? []) yield { ...event, address };
      from = to + 1;
    }
  }

  /** A block also holds the transactions that reverted. */
  async #unloggedWrites(blocks: Block[], registry: string | undefined): Promise<LedgerEvent[]> {
    const writes = blocks.flatMap(({ number: block, timestamp, transactions }) =>
      transactions.flatMap(({ hash: transaction, from: sender, to, input }, position) => {
        const written = to === registry && revisionWrittenBy(input);
        return written ? { block, position, time: timestamp * 1000, transaction, sender, ...written } : [];
      }),
    );
    const hashes = writes.map(({ transaction }) => [transaction]);
    const receipts = await this.#each('eth_getTransactionReceipt', hashes, Receipt);
    return writes.filter(({ transaction }, index) => {
      if (receipts[index]?.transactionHash !== transaction) throw this.#unusable();
      return receipts[index].status === 1;
    });
  }

  /** Narrows the range while the node refuses it or fails on it, and widens it where logs are few. */
  async #logs(from: number, head: number, address?: string[]) {
    let range = this.#range ?? (from === 0 ? NARROW_RANGE : WIDEST_RANGE);
    for (;;) {
      const to = Math.min(from + range - 1, head);
      const filter = { fromBlock: quantity(from), toBlock: quantity(to), address, topics: [TOPICS] };
      try {
        const logs = await this.#call('eth_getLogs', [filter], Logs);
        const growth = Math.min(this.#growth, LOGS_PER_REPLY / logs.length);
        this.#range = Math.min(WIDEST_RANGE, Math.ceil(range * growth));
        return { logs, to };
      } catch (error) {
        const isTooWide = error instanceof Refused || hasCode(error, 'REPLY_UNUSABLE');
        const hasFailed = hasCode(error, 'NETWORK_UNAVAILABLE') && !(error instanceof LogsNotServed);
        if (isTooWide && to > from) range = Math.ceil((to - from + 1) / 2);
        else if (hasFailed && to - from > 5 * NARROW_RANGE) range = NARROW_RANGE;
        else throw error;
        this.#growth = 1.02;
      }
    }
  }

  /** One answer for each list of parameters. A node that takes no batch is asked for one at a time. */
  async #each<Value>(method: string, params: unknown[][], schema: z.ZodType<Value>): Promise<Value[]> {
    const values: Value[] = [];
    while (values.length < params.length) {
      const [first = [], ...others] = params.slice(values.length, values.length + this.#callsAtOnce);
      const read =
        others.length > 0
          ? await this.#batch(method, [first, ...others], schema)
          : [await this.#call(method, first, schema)];
      if (read) values.push(...read);
      else this.#callsAtOnce = Math.ceil(others.length / 2);
    }
    return values;
  }

  async #batch<Value>(method: string, params: unknown[][], schema: z.ZodType<Value>): Promise<Value[] | undefined> {
    const valuesIn = ({ body }: HttpReply): Value[] | undefined => {
      const byId = new Map(listOf(parseJson(body)).map((answer) => [isObject(answer) && answer.id, answer]));
      const values = readEach([...params.keys()], (id) => resultIn(schema, byId.get(id)));
      return values.length === params.length ? values : undefined;
    };
    const calls = params.map((each, id) => call(method, each, id));
    return this.#post(calls, (reply) => JSON.stringify(valuesIn(reply) ?? null)).then(valuesIn, (error: unknown) =>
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
