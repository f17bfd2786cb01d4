import { AbiCoder } from 'ethers/abi';
import { bytesOfHex } from '@trust/records';
import { sha256 } from '@trust/sha256';

/** Known only once the transaction is mined. */
export function recordIdOf(sender: string, block: number, firstHash: string): string {
  const encoded = AbiCoder.defaultAbiCoder().encode(['address', 'uint256', 'bytes'], [sender, block, firstHash]);
  return `0x${sha256(bytesOfHex(encoded))}`;
}
