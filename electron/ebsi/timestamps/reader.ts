import { messageOf } from '@shared/errors/index';
import type { Json } from '@shared/review';
import type { HashAlgorithm } from '@shared/timestamps';
import { isObject, refuseDeepNesting } from '@trust/json';
import { unusableReply } from '../http-errors';
import { readQuantity, textOf } from '../receipt';
import { type PageReply } from '../replies';
import type { ReadOptions, RestClient } from '../rest';
import { readRecordId, readTimestampId, restRecordId, restTimestampId, timestampIdOf } from './ids';

const LONGEST_MULTIHASH_PREFIX = 6;

export interface TimestampReply {
  hash: string;
  /** Of its algorithm, in the multihash table. Absent for the rare ones that take several bytes. */
  code?: number;
  by: string;
  block: number;
  at: string;
  /** In hex. */
  data: string;
  transaction: string;
}

export interface RecordReply {
  owners: string[];
  formerOwners: string[];
  versionCount: number;
}

export interface VersionReply {
  hashes: string[];
  info: Json[];
}

const lowerCased = (value: unknown): string[] | undefined =>
  Array.isArray(value) && value.every((item) => typeof item === 'string')
    ? value.map((item) => item.toLowerCase())
    : undefined;

function readAlgorithm(value: unknown, id: number): HashAlgorithm | undefined {
  if (!isObject(value)) return undefined;
  const bits = readQuantity(value.outputLengthBits);
  const multihash = textOf(value.multihash ?? value.multiHash);
  if (bits === undefined || multihash === undefined) return undefined;
  const [ianaName, oid] = [textOf(value.ianaName) ?? '', textOf(value.oid) ?? ''];
  return { id, bits, ianaName, oid, multihash, active: value.status === 'active' };
}

/** The digest is the end of the multihash that has this id. A reply without one is about another hash. */
function readDigest(text: unknown, id: string): Pick<TimestampReply, 'hash' | 'code'> | undefined {
  const multihash = Buffer.from(textOf(text)?.slice(1) ?? '', 'base64');
  for (let start = 2; start <= LONGEST_MULTIHASH_PREFIX; start++) {
    const hash = `0x${multihash.toString('hex', start)}`;
    if (timestampIdOf(hash) === id) return { hash, code: start === 2 ? multihash[0] : undefined };
  }
  return undefined;
}

function readTimestamp(value: unknown, id: string): TimestampReply | undefined {
  if (!isObject(value)) return undefined;
  const digest = readDigest(value.hash, id);
  const by = textOf(value.timestampedBy)?.toLowerCase() ?? '';
  const block = readQuantity(value.blockNumber);
  const time = new Date(textOf(value.timestamp) ?? '');
  if (!digest || !/^0x[\da-f]{40}$/.test(by) || block === undefined || Number.isNaN(time.getTime())) return undefined;
  const [data, transaction] = [textOf(value.data) ?? '0x', textOf(value.transactionHash) ?? ''];
  return { ...digest, by, block, at: time.toISOString(), data, transaction };
}

function readRecord(value: unknown): RecordReply | undefined {
  if (!isObject(value)) return undefined;
  const [owners, formerOwners] = [lowerCased(value.ownerIds), lowerCased(value.revokedOwnerIds)];
  const versionCount = readQuantity(value.totalVersions);
  return owners && formerOwners && versionCount !== undefined ? { owners, formerOwners, versionCount } : undefined;
}

/** Anyone can write info. Storing or showing it recurses, and one record must not stop a sync. */
function boundedInfo(item: Json): Json {
  try {
    refuseDeepNesting(item, 'This info is left out, since it');
    return item;
  } catch (error) {
    return messageOf(error);
  }
}

function readVersion(value: unknown): VersionReply | undefined {
  const hashes = isObject(value) ? lowerCased(value.hashes) : undefined;
  return hashes && isObject(value) && Array.isArray(value.info)
    ? { hashes, info: (value.info as Json[]).map(boundedInfo) }
    : undefined;
}

/** The read routes of Timestamp v3, v4 and v5. Ids are hex here, as on the chain. Undefined means "absent". */
export class TimestampReader {
  constructor(
    private readonly rest: RestClient,
    private readonly options?: ReadOptions,
  ) {}

  async algorithms(): Promise<HashAlgorithm[]> {
    const readId = ({ hashAlgorithmId }: Record<string, unknown>) => readQuantity(hashAlgorithmId);
    const ids = this.#served(await this.rest.list('timestamp', '/hash-algorithms', readId, this.options));
    const rows = await Promise.all(ids.map(async (id) => this.#served(await this.algorithm(id))));
    return rows.sort((one, other) => one.id - other.id);
  }

  algorithm(id: number): Promise<HashAlgorithm | undefined> {
    return this.#get(`/hash-algorithms/${id}`, (value) => readAlgorithm(value, id));
  }

  timestamp(id: string): Promise<TimestampReply | undefined> {
    return this.#get(`/timestamps/${restTimestampId(id)}`, (value) => readTimestamp(value, id));
  }

  async timestampsPage(page: number): Promise<PageReply<string>> {
    const readId = ({ timestampId }: Record<string, unknown>) => readTimestampId(timestampId);
    return this.#served(await this.rest.page('timestamp', '/timestamps', page, readId, this.options));
  }

  async recordsPage(page: number): Promise<PageReply<string>> {
    const readId = ({ recordId }: Record<string, unknown>) => readRecordId(recordId);
    return this.#served(await this.rest.page('timestamp', '/records', page, readId, this.options));
  }

  /** `first-version` takes a hash that a record was created with, and `owner` an address. */
  async recordIds(filter: 'first-version' | 'owner', value: string): Promise<string[]> {
    const path = `/records?${filter}=${encodeURIComponent(value)}`;
    return (await this.rest.list('timestamp', path, ({ recordId }) => readRecordId(recordId), this.options)) ?? [];
  }

  record(id: string): Promise<RecordReply | undefined> {
    return this.#get(`/records/${restRecordId(id)}`, readRecord);
  }

  version(id: string, number: number): Promise<VersionReply | undefined> {
    return this.#get(`/records/${restRecordId(id)}/versions/${number}`, readVersion);
  }

  #get<T>(path: string, read: (value: unknown) => T | undefined): Promise<T | undefined> {
    return this.rest.json('timestamp', path, read, this.options);
  }

  /** These APIs answer 404 also when their node fails, so a list that is "absent" is an outage. */
  #served<T>(value: T | undefined): T {
    if (value === undefined) throw unusableReply(this.rest.titleOf('timestamp'));
    return value;
  }
}
