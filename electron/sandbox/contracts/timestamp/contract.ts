import type { ApiVersions } from '@shared/network';
import { bytesOf, ensure, ensureOr, sha256, type Call } from '../../chain/call';
import type { Collection, Storage } from '../../state/storage';
import type { PoliciesContract } from '../policies';
import { ACTIVE, HashAlgorithms } from './algorithms';
import { Commitments } from './commitments';
import { Records } from './records';

const MAX_HASHES = 3;

export interface Hashes {
  hashAlgorithmIds: number[];
  hashValues: string[];
  timestampData: string[];
  /** On Core, the secret of the commitment that this call reveals. */
  salt?: string;
}

export interface Timestamp {
  algorithmId: number;
  hash: string;
  data: string;
  by: string;
  blockNumber: number;
  time: number;
  transactionHash: string;
}

/** The Timestamp contract. Each version of the API has its own, with its own data. */
export class TimestampContract {
  readonly algorithms: HashAlgorithms;
  /** By the SHA-256 of the hash's bytes. */
  readonly timestamps: Collection<Timestamp>;
  readonly records: Records;
  /** Only Core has them. */
  readonly commitments: Commitments | undefined;

  constructor(storage: Storage, policies: PoliciesContract, version: ApiVersions['timestamp']) {
    const collection = <Value>(name: string) => storage.collection<Value>(`timestamp-${version}/${name}`);
    this.algorithms = new HashAlgorithms(collection('algorithms'), policies, version);
    this.timestamps = collection('timestamps');
    this.records = new Records(collection, version);
    this.commitments = version === 'core' ? new Commitments(collection('commitments')) : undefined;
  }

  /** Gives the timestamps' ids. A hash that is known already keeps its first sender, block and data. */
  timestampHashes(call: Call, hashes: Hashes): string[] {
    const { hashAlgorithmIds, hashValues, timestampData } = hashes;
    const { commitments } = this;
    for (const [name, list] of Object.entries({ hashAlgorithmIds, hashValues, timestampData })) {
      ensure(
        list.length <= MAX_HASHES,
        `${name}>${MAX_HASHES}`,
        `TooMany${name.charAt(0).toUpperCase()}${name.slice(1)}`,
      );
    }
    ensure(
      hashAlgorithmIds.length === hashValues.length,
      'hashvalue/algo count mismatch',
      'HashValueAlgoCountMismatch',
    );
    ensureOr(!commitments || timestampData.length <= hashValues.length, 'TimestampDataCountMismatch');
    const committedIn = commitments ? [commitments.requireMature(call, hashes)] : [];
    const { sender: by, blockNumber, time, transactionHash } = call;
    const ids = hashValues.map((hash, index) => {
      const algorithmId = hashAlgorithmIds[index] ?? 0;
      const algorithm = this.algorithms.get(algorithmId);
      ensure(hash !== '0x', 'hashValue empty', 'HashValueEmpty');
      ensure(algorithm, 'hashAlgo unknown', 'HashAlgoUnknown');
      ensure(algorithm.status === ACTIVE, 'hashAlgo not active', 'HashAlgoNotActive');
      ensureOr(
        !commitments || [0, bytesOf(hash).length * 8].includes(algorithm.outputLength),
        'HashValueLengthMismatch',
      );
      const id = sha256(bytesOf(hash));
      const known = this.timestamps.get(id);
      ensure(
        !known || known.algorithmId === algorithmId,
        'timestamp with different hashAlgo',
        'TimestampWithDifferentHashAlgo',
      );
      const data = timestampData[index] ?? '0x';
      if (!known) this.timestamps.set(id, { algorithmId, hash, data, by, blockNumber, time, transactionHash });
      return id;
    });
    call.emit('TimestampedHashes', ids, hashAlgorithmIds, hashValues, timestampData, ...committedIn);
    return ids;
  }
}
