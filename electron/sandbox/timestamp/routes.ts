import { getAddress } from 'ethers/address';
import type { FastifyInstance } from 'fastify';
import { decodeBase64url } from '@trust/jws/decode';
import { bytesOf, hexOf, sha256 } from '../chain/call';
import { ACTIVE, MULTIHASH_CODES, type HashAlgorithm } from '../contracts/timestamp/algorithms';
import type { Timestamp } from '../contracts/timestamp/contract';
import type { TimestampRecord, Version } from '../contracts/timestamp/records';
import { filtered, linked, page, type Filters, type Query } from '../http/paging';
import { parseObject, reads } from '../http/parameters';
import { badParameters, found, Problem } from '../problem';
import type { Sandbox } from '../sandbox';
import type { Listing } from '../state/storage';

/** The multihash prefix of a SHA-256 digest. A timestamp's id has it, and a record's does not. */
const SHA256_PREFIX = '1220';

const multibase = (id: string, prefix = ''): string => `u${bytesOf(prefix + id.slice(2)).toString('base64url')}`;
const bytesIn = (id: string): Buffer | undefined => (id.startsWith('u') ? decodeBase64url(id.slice(1)) : undefined);
const varint = (value: number): number[] => (value < 0x80 ? [value] : [(value & 0x7f) | 0x80, ...varint(value >> 7)]);
const statusOf = ({ status }: HashAlgorithm): string => (status === ACTIVE ? 'active' : 'revoked');

const ALGORITHM_FILTERS: Filters<HashAlgorithm> = {
  iananame: ({ ianaName }) => ianaName,
  multihash: ({ multiHash }) => multiHash,
  oid: ({ oid }) => oid,
  'output-length': ({ outputLength }) => outputLength,
  status: statusOf,
};
const TIMESTAMP_FILTERS: Filters<Timestamp> = {
  creator: ({ by }) => by,
  'hash-algorithm-id': ({ algorithmId }) => algorithmId,
};

export function timestampRoutes(app: FastifyInstance, sandbox: Sandbox): void {
  const get = reads(app, sandbox);
  const indexed = sandbox.hasIndexer('timestamp');
  const contract = () => sandbox.seenBy('timestamp').timestamps;
  const known = (filters: object) => ({ indexed, filters: indexed ? Object.keys(filters) : [] });
  const hashesOf = (version?: Version) =>
    (version?.timestampIds ?? []).map((id) => contract().timestamps.get(id)?.hash);

  function record(id: string): TimestampRecord {
    const bytes = bytesIn(id);
    if (!bytes) throw badParameters('recordId must be multi-base64url encoded');
    return found(contract().records.all.get(hexOf(bytes)), 'Record', id);
  }

  function recordIds({ 'first-version': hash, owner }: Query): Listing<string> {
    const { records } = contract();
    if (hash) return records.links.get(sha256(bytesOf(hash)))?.atCreation ?? [];
    return owner ? records.ownedBy(owner.toLowerCase()) : records.all;
  }

  function infoOf(id: string): object {
    const info = parseObject(bytesOf(contract().records.infos.get(id) ?? '').toString());
    if (!info) throw new Problem(400, 'Info can not be parsed', 'The version info is not a JSON object');
    return info;
  }

  get('/hash-algorithms', ({ url, query }) => {
    const ids = filtered(contract().algorithms.all, query, ALGORITHM_FILTERS);
    return page(url, query, ids, (id) => linked(url, 'hashAlgorithmId')(Number(id)), known(ALGORITHM_FILTERS));
  });

  get('/hash-algorithms/:id', ({ params: { id } }) => {
    if (!/^\d+$/.test(id)) throw badParameters('hashAlgorithmId must be a number string');
    const algorithm = found(contract().algorithms.get(Number(id)), 'Hash algorithm', id);
    const { outputLength, ianaName, oid, multiHash } = algorithm;
    return { outputLengthBits: outputLength, ianaName, oid, status: statusOf(algorithm), multihash: multiHash };
  });

  get('/timestamps', ({ url, query }) => {
    const ids = filtered(contract().timestamps, { ...query, creator: query.creator?.toLowerCase() }, TIMESTAMP_FILTERS);
    return page(
      url,
      query,
      ids,
      (id) => linked(url, 'timestampId')(multibase(id, SHA256_PREFIX)),
      known(TIMESTAMP_FILTERS),
    );
  });

  get('/timestamps/:id', ({ params: { id } }) => {
    const digest = new RegExp(`^${SHA256_PREFIX}(.{64})$`).exec(bytesIn(id)?.toString('hex') ?? '')?.[1];
    if (!digest) throw badParameters('timestampId must be multihash encoded in multi-base64url');
    const { algorithmId, hash, by, blockNumber, time, data, transactionHash } = found(
      contract().timestamps.get(`0x${digest}`),
      'Timestamp',
      id,
    );
    const code = MULTIHASH_CODES.get(contract().algorithms.get(algorithmId)?.multiHash ?? '') ?? 0;
    const multihash = Buffer.from([code, ...varint(bytesOf(hash).length), ...bytesOf(hash)]);
    return {
      hash: `m${multihash.toString('base64').replace(/=+$/, '')}`,
      timestampedBy: indexed ? by : getAddress(by),
      blockNumber,
      timestamp: new Date(time * 1000).toISOString(),
      data,
      transactionHash,
    };
  });

  get('/records', ({ url, query }) =>
    page(url, query, recordIds(query), (id) => linked(url, 'recordId')(multibase(id)), {
      indexed,
      filters: ['first-version', 'owner'],
    }),
  );

  get('/records/:id', ({ params: { id } }) => {
    const { owners, revokedOwners, versions } = record(id);
    const { time } = sandbox.node;
    // The indexer goes by the clock; the contract lists every owner who was not revoked.
    const ended = owners.filter(({ notAfter }) => indexed && notAfter < time);
    const listed = owners.filter((owner) => !ended.includes(owner) && (!indexed || owner.notBefore <= time));
    return {
      ownerIds: listed.map((owner) => owner.id),
      revokedOwnerIds: [...revokedOwners, ...ended.map((owner) => owner.id)],
      firstVersionTimestamps: hashesOf(versions[0]),
      lastVersionTimestamps: hashesOf(versions.at(-1)),
      totalVersions: versions.length,
    };
  });

  get('/records/:id/versions', ({ url, query, params: { id } }) =>
    page(url, query, [...record(id).versions.keys()], linked(url, 'versionId'), { indexed }),
  );

  get('/records/:id/versions/:versionId', ({ params: { id, versionId } }) => {
    if (!/^\d+$/.test(versionId)) throw badParameters('versionId must be a number string');
    const version = found(record(id).versions[Number(versionId)], 'Version', versionId);
    return { hashes: hashesOf(version), info: version.infoIds.map(infoOf) };
  });
}
