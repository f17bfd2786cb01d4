import { keccak256 } from 'ethers/crypto';
import { id } from 'ethers/hash';
import { concat, toBeHex } from 'ethers/utils';
import { SANDBOX_CHAIN_ID, sandboxContractAddress } from '@ebsi/contracts/deployments';
import type { ApiVersions } from '@shared/network';
import { abiCoder, bytesOf, ensure, ensureOr, sha256, ZERO_ID, type Call } from '../../chain/call';
import type { Collection, Storage } from '../../state/storage';
import type { PoliciesContract } from '../policies';
import { ACTIVE, HashAlgorithms } from './algorithms';
import { Records } from './records';

const MATURITY_BLOCKS = 5;

const TYPE =
  'TimestampCommitment(uint256 chainId,address verifyingContract,address committedBy,uint256[] hashAlgorithmIds,bytes[] hashValues,bytes[] timestampData,bytes32 salt)';

/** Encoded word by word as the contract does, so that it checks a client that uses an EIP-712 library. */
function commitmentOf(sender: string, { hashAlgorithmIds, hashValues, timestampData, salt }: Hashes): string {
  const lists = [
    hashAlgorithmIds.map((number) => toBeHex(number, 32)),
    hashValues.map(keccak256),
    timestampData.map(keccak256),
  ];
  const words = [
    id(TYPE),
    SANDBOX_CHAIN_ID,
    sandboxContractAddress('timestamp', 'core'),
    sender,
    ...lists.map((list) => keccak256(concat(list))),
    salt,
  ];
  return keccak256(
    abiCoder.encode(
      words.map(() => 'uint256'),
      words,
    ),
  );
}

/** Core takes a hash only from a sender who committed to it some blocks earlier, so that nobody can get in first. */
class Commitments {
  constructor(private readonly blocks: Collection<number>) {}

  /** 0 if there is none. */
  blockOf(sender: string, commitment: string): number {
    return this.blocks.get(sender.toLowerCase() + commitment) ?? 0;
  }

  commit(call: Call, commitment: string): void {
    const { sender, blockNumber } = call;
    ensureOr(commitment !== ZERO_ID, 'CommitmentEmpty');
    ensureOr(this.blockOf(sender, commitment) === 0, 'CommitmentExists');
    this.blocks.set(sender + commitment, blockNumber);
    call.emit('TimestampHashesCommitted', sender, commitment, blockNumber);
  }

  /** Gives the block of the commitment that the call reveals. */
  requireMature({ sender, blockNumber }: Call, hashes: Hashes): number {
    const block = this.blockOf(sender, commitmentOf(sender, hashes));
    ensureOr(block > 0, 'CommitmentUnknown');
    ensureOr(blockNumber >= block + MATURITY_BLOCKS, 'CommitmentNotMatured');
    return block;
  }
}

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
