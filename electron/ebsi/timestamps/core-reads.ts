import type { Result } from 'ethers/abi';
import type { Json } from '@shared/review';
import { LAST_SECOND_OF_9999 } from '@shared/time';
import { HASH_FUNCTION_NAMES, HASH_FUNCTIONS, type HashAlgorithm } from '@shared/timestamps';
import { isObject, listOf, parseJson, textOf } from '@trust/json';
import { bytesOfHex, type ListPage } from '@trust/records';
import { confirmed, ifServed, required } from '../absence';
import { contractOf } from '../contracts/catalogue';
import { registryDetails } from '../contracts/core-registry';
import { unusableReply } from '../http-errors';
import { Ledger } from '../ledger';
import { readQuantity } from '../receipt';
import { PAGE_SIZE, type ReadOptions, type RestClient } from '../rest';
import { timestampIdOf } from './ids';
import {
  boundedInfo,
  type RecordFilter,
  type RecordReply,
  type TimestampReads,
  type TimestampReply,
  type VersionReply,
} from './replies';

const ACTIVE = 1;
const MAX_PAGES = 10_000;

const hexOf = (value: unknown): string | undefined =>
  /^0x(?:[\da-f]{2})*$/.exec(textOf(value)?.toLowerCase() ?? '')?.[0];
const textsIn = (list: unknown): string[] => Array.from(list as Result, (item) => String(item).toLowerCase());

/** A reply whose hash has another id is about something else. */
function readTimestamp(value: unknown, id: string) {
  if (!isObject(value) || !isObject(value.hash)) return undefined;
  const [hash, by, block] = [hexOf(value.hash.value), hexOf(value.timestampedBy), readQuantity(value.blockNumber)];
  if (!hash || timestampIdOf(hash) !== id || by?.length !== 42 || block === undefined) return undefined;
  return { hash, by, block, data: hexOf(value.data) ?? '0x', algorithmId: readQuantity(value.hash.algorithm) };
}

/** Core's routes serve timestamps alone, and without a time. All else is read from the ledger. */
export class CoreTimestamps implements TimestampReads {
  readonly #ledger: Ledger;

  constructor(
    private readonly rest: RestClient,
    private readonly options?: ReadOptions,
  ) {
    this.#ledger = new Ledger(rest);
  }

  async algorithms(): Promise<HashAlgorithm[]> {
    const pages = await this.#pages('getHashAlgorithms', []);
    const ids = pages.flatMap((page) => textsIn(page.getValue('items'))).map(Number);
    return Promise.all(ids.map((id) => this.#algorithm(id)));
  }

  async timestamp(id: string): Promise<TimestampReply | undefined> {
    const read = () =>
      this.rest.json('timestamp', `/timestamps/${id}`, (value) => readTimestamp(value, id), this.options);
    const reply = await confirmed(read, {
      ...this.rest.about('timestamp', `timestamp ${id}`),
      exists: async () => (await ifServed(this.timestampsPage(1)))?.items.includes(id) ?? false,
    });
    if (!reply) return undefined;
    const { algorithmId, ...stamp } = reply;
    const multihash = algorithmId === undefined ? undefined : (await this.#algorithm(algorithmId)).multihash;
    const name = HASH_FUNCTION_NAMES.find((known) => known === multihash);
    return { ...stamp, code: name && HASH_FUNCTIONS[name].code, ...(await this.#origin(stamp)) };
  }

  timestampsPage(page: number): Promise<ListPage<string>> {
    const read = () =>
      this.rest.page('timestamp', '/timestamps', page, ({ timestampId }) => hexOf(timestampId), this.options);
    return required(read, this.rest.about('timestamp', 'its list of timestamps'));
  }

  async recordsPage(page: number): Promise<ListPage<string>> {
    const reply = await this.#required('getRecordIds', [page, PAGE_SIZE]);
    const total = Number(reply.getValue('total'));
    return { items: textsIn(reply.getValue('items')), total, isLast: page * PAGE_SIZE >= total };
  }

  async recordIds(filter: RecordFilter, value: string): Promise<string[]> {
    const view = filter === 'owner' ? 'getRecordIdsByOwnerId' : 'getRecordIdsByFirstVersionHash';
    return (await this.#pages(view, [value.toLowerCase()])).flatMap((page) => textsIn(page.getValue('items')));
  }

  async record(id: string): Promise<RecordReply | undefined> {
    const reply = await this.#view('getRecord', [id]);
    return reply && { owners: textsIn(reply[0]), formerOwners: textsIn(reply[1]), versionCount: Number(reply[2]) };
  }

  /** The contract gives an empty version for one that does not exist. */
  async version(id: string, number: number): Promise<VersionReply | undefined> {
    if (number < 0 || number >= ((await this.record(id))?.versionCount ?? 0)) return undefined;
    const pages = await this.#pages('getRecordVersion', [id, number]);
    const info: Json[] = [];
    for (const infoId of textsIn(pages[0]?.getValue('infoIds'))) {
      const text = bytesOfHex(String((await this.#required('getRecordVersionInfo', [infoId]))[0])).toString();
      info.push(boundedInfo((parseJson(text) as Json | undefined) ?? text));
    }
    return { hashes: pages.flatMap((page) => textsIn(page.getValue('hashValues'))), info };
  }

  async #algorithm(id: number): Promise<HashAlgorithm> {
    const [bits, ianaName, oid, status, multihash] = await this.#required('getHashAlgorithmById', [id]);
    const names = { ianaName: String(ianaName), oid: String(oid), multihash: String(multihash) };
    return { id, bits: Number(bits), ...names, active: Number(status) === ACTIVE };
  }

  /** The time of its block, and the transaction in it by which the signer revealed the hash. */
  async #origin({ block, by, hash }: Pick<TimestampReply, 'block' | 'by' | 'hash'>) {
    const reply = await this.#ledger.call(
      'eth_getBlockByNumber',
      [`0x${block.toString(16)}`, true],
      this.options?.signal,
    );
    const seconds = isObject(reply) ? readQuantity(reply.timestamp) : undefined;
    if (!isObject(reply) || seconds === undefined || seconds > LAST_SECOND_OF_9999)
      throw unusableReply(this.rest.titleOf('ledger'));
    const reveal = listOf(reply.transactions)
      .filter(isObject)
      .find(({ from, input }) => hexOf(from) === by && hexOf(input)?.includes(hash.slice(2)));
    return { at: new Date(seconds * 1000).toISOString(), transaction: hexOf(reveal?.hash) ?? '' };
  }

  async #view(name: string, values: unknown[]): Promise<Result | undefined> {
    const signal = this.options?.signal;
    const { contractAddress: to } = await registryDetails(this.rest, 'timestamp', signal);
    return this.#ledger.view({ contract: contractOf('timestamp', 'core'), to }, name, values, signal);
  }

  async #required(name: string, values: unknown[]): Promise<Result> {
    const reply = await this.#view(name, values);
    if (!reply) throw unusableReply(this.rest.titleOf('timestamp'));
    return reply;
  }

  async #pages(name: string, values: unknown[]): Promise<Result[]> {
    const pages: Result[] = [];
    while (pages.length < MAX_PAGES) {
      const page = await this.#required(name, [...values, pages.length + 1, PAGE_SIZE]);
      if (pages.push(page) * PAGE_SIZE >= Number(page.getValue('total'))) return pages;
    }
    throw unusableReply(this.rest.titleOf('timestamp'));
  }
}
