import { Buffer } from 'node:buffer';
import { keccak_256 } from '@noble/hashes/sha3.js';
import type { PublicJwk } from '../records';
import { pointOf } from './jwk';

/** The Ethereum address of a secp256k1 key, with its EIP-55 checksum. Loading ethers for this would slow `verify`. */
export function addressOf(jwk: PublicJwk): string {
  const digits = Buffer.from(keccak_256(pointOf(jwk).subarray(1))).toString('hex', 12);
  const checksum = Buffer.from(keccak_256(Buffer.from(digits))).toString('hex');
  const cased = [...digits].map((digit, index) => (checksum.charAt(index) >= '8' ? digit.toUpperCase() : digit));
  return `0x${cased.join('')}`;
}
