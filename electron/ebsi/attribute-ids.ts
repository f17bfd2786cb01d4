import { bytesOfHex } from '@trust/records';
import { sha256 } from '@trust/sha256';

const WORD_BYTES = 32;

const word = (value: number): Buffer => Buffer.from(value.toString(16).padStart(WORD_BYTES * 2, '0'), 'hex');

const lengthPrefixed = (bytes: Uint8Array): Buffer =>
  Buffer.concat([word(bytes.length), bytes], WORD_BYTES * (1 + Math.ceil(bytes.length / WORD_BYTES)));

/**
 * Core's `sha256(abi.encode(string did, bytes32 id, uint256 position, bytes data))`, as 64 hex digits. The verifier
 * needs it for every accreditation, so it does without the ABI library; a test holds the two to each other.
 */
export function coreRevisionId(did: string, id: string, position: number, data: Uint8Array = Buffer.alloc(0)): string {
  const text = lengthPrefixed(Buffer.from(did));
  const headBytes = 4 * WORD_BYTES;
  const head = [word(headBytes), bytesOfHex(id), word(position), word(headBytes + text.length)];
  return sha256(Buffer.concat([...head, text, lengthPrefixed(data)]));
}

export const coreAttributeId = (did: string, salt: string): string => coreRevisionId(did, salt, 0);
