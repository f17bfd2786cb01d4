import type { Json } from '@shared/review';
import type { HashAlgorithm } from '@shared/timestamps';
import { isObject, textOf } from '@trust/json';
import type { ListPage } from '@trust/records';
import { confirmed, required, type Doubt } from '../absence';
import { readQuantity } from '../receipt';
import type { ReadOptions, RestClient } from '../rest';
import { readRecordId, readTimestampId, restRecordId, restTimestampId, timestampIdOf } from './ids';
import {
  boundedInfo,
  type RecordFilter,
  type RecordReply,
  type TimestampReads,
  type TimestampReply,
  type VersionReply,
} from './replies';

const LONGEST_MULTIHASH_PREFIX = 6;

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

function readVersion(value: unknown): VersionReply | undefined {
  const hashes = isObject(value) ? lowerCased(value.hashes) : undefined;
  return hashes && isObject(value) && Array.isArray(value.info)
    ? { hashes, info: (value.info as Json[]).map(boundedInfo) }
    : undefined;
}

/** The read routes of Timestamp v3, v4 and v5. */
export class LegacyTimestamps implements TimestampReads {
  constructor(
    private readonly rest: RestClient,
    private readonly options?: ReadOptions,
  ) {}

  async algorithms(): Promise<HashAlgorithm[]> {
    const readId = ({ hashAlgorithmId }: Record<string, unknown>) => readQuantity(hashAlgorithmId);
    const list = () => this.rest.list('timestamp', '/hash-algorithms', readId, this.options);
    const ids = await required(list, this.rest.about('timestamp', 'its list of hash algorithms'));
    const algorithm = (id: number) => () => this.#get(`/hash-algorithms/${id}`, (value) => readAlgorithm(value, id));
    return Promise.all(ids.map((id) => required(algorithm(id), this.rest.about('timestamp', `hash algorithm ${id}`))));
  }

  timestamp(id: string): Promise<TimestampReply | undefined> {
    return confirmed(() => this.#get(`/timestamps/${restTimestampId(id)}`, (value) => readTimestamp(value, id)), {
      ...this.rest.about('timestamp', `timestamp ${restTimestampId(id)}`),
      exists: async () => (await this.timestampsPage(1)).items.includes(id),
    });
  }

  timestampsPage(page: number): Promise<ListPage<string>> {
    const readId = ({ timestampId }: Record<string, unknown>) => readTimestampId(timestampId);
    const read = () => this.rest.page('timestamp', '/timestamps', page, readId, this.options);
    return required(read, this.rest.about('timestamp', 'its list of timestamps'));
  }

  recordsPage(page: number): Promise<ListPage<string>> {
    const read = () =>
      this.rest.page('timestamp', '/records', page, ({ recordId }) => readRecordId(recordId), this.options);
    return required(read, this.rest.about('timestamp', 'its list of records'));
  }

  async recordIds(filter: RecordFilter, value: string): Promise<string[]> {
    const path = `/records?${filter}=${encodeURIComponent(value)}`;
    const read = () => this.rest.list('timestamp', path, ({ recordId }) => readRecordId(recordId), this.options);
    return (await confirmed(read, this.#doubtOfRecord(value))) ?? [];
  }

  record(id: string): Promise<RecordReply | undefined> {
    return confirmed(() => this.#get(`/records/${restRecordId(id)}`, readRecord), this.#doubtOfRecord(id));
  }

  version(id: string, number: number): Promise<VersionReply | undefined> {
    return confirmed(() => this.#get(`/records/${restRecordId(id)}/versions/${number}`, readVersion), {
      ...this.rest.about('timestamp', `version ${number} of record ${restRecordId(id)}`),
      exists: async () => number >= 0 && number < ((await this.record(id))?.versionCount ?? 0),
    });
  }

  #get<T>(path: string, read: (value: unknown) => T | undefined): Promise<T | undefined> {
    return this.rest.json('timestamp', path, read, this.options);
  }

  #doubtOfRecord(id: string): Doubt {
    return {
      ...this.rest.about('timestamp', `record ${restRecordId(id)}`),
      exists: async () => (await this.recordsPage(1)).items.includes(id),
    };
  }
}
