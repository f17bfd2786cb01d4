import { TypedDataEncoder } from 'ethers/hash';
import type { Endpoint } from '@shared/network';
import type { Arguments, ContractCall } from '../contracts/contract';

/** A commitment can be revealed this many blocks after its own. */
export const COMMITMENT_BLOCKS = 5;

const TYPES = {
  TimestampCommitment: [
    { name: 'chainId', type: 'uint256' },
    { name: 'verifyingContract', type: 'address' },
    { name: 'committedBy', type: 'address' },
    { name: 'hashAlgorithmIds', type: 'uint256[]' },
    { name: 'hashValues', type: 'bytes[]' },
    { name: 'timestampData', type: 'bytes[]' },
    { name: 'salt', type: 'bytes32' },
  ],
};

/** Whether the call brings hashes that the network takes only after a commitment to them. */
export const needsCommitment = ({ versions }: Pick<Endpoint, 'versions'>, { service, args }: ContractCall): boolean =>
  service === 'timestamp' && versions.timestamp === 'core' && 'hashValues' in args;

export const revealing = (call: ContractCall, salt: string): ContractCall => ({
  ...call,
  args: { ...call.args, salt },
});

export const isReveal = ({ service, args }: ContractCall): boolean => service === 'timestamp' && 'salt' in args;

/** The part of a reveal that its commitment covers. */
export function committedPart({ args }: ContractCall): Arguments {
  const { hashAlgorithmIds = [], hashValues = [], timestampData = [], salt = '' } = args;
  return { hashAlgorithmIds, hashValues, timestampData, salt };
}

export function commitmentOf(by: { chainId: number; contract: string; sender: string }, part: Arguments): string {
  const ends = { verifyingContract: by.contract.toLowerCase(), committedBy: by.sender.toLowerCase() };
  return TypedDataEncoder.hashStruct('TimestampCommitment', TYPES, { chainId: by.chainId, ...ends, ...part });
}

export const commitCall = (commitment: Arguments[string]): ContractCall => ({
  service: 'timestamp',
  method: 'commitTimestampHashes',
  args: { commitment },
});
