import { keccak256 } from 'ethers/crypto';
import { id } from 'ethers/hash';
import { concat, toBeHex } from 'ethers/utils';
import { SANDBOX_CHAIN_ID, sandboxContractAddress } from '@ebsi/contracts/deployments';
import { abiCoder, ensureOr, ZERO_ID, type Call } from '../../chain/call';
import type { Collection } from '../../state/storage';
import type { Hashes } from './contract';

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
export class Commitments {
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
