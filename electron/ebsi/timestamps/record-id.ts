import { AbiCoder } from 'ethers/abi';
import { sha256 } from './ids';

/** Known only once the transaction is mined. */
export function recordIdOf(sender: string, block: number, firstHash: string): string {
  return sha256(AbiCoder.defaultAbiCoder().encode(['address', 'uint256', 'bytes'], [sender, block, firstHash]));
}
