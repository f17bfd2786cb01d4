import { createHash } from 'node:crypto';
import { AbiCoder } from 'ethers/abi';
import { id } from 'ethers/hash';

export const abiCoder = AbiCoder.defaultAbiCoder();

/** What a contract knows of the transaction that calls it. */
export interface Call {
  /** In lower case. */
  sender: string;
  transactionHash: string;
  blockNumber: number;
  /** In seconds. */
  time: number;
  emit(event: string, ...values: unknown[]): void;
}

/** A contract's refusal. `data` is the receipt's `revertReason`. */
export class Revert extends Error {
  constructor(
    message: string,
    readonly data: string,
  ) {
    super(message);
  }
}

const selectorOf = (signature: string): string => id(signature).slice(0, 10);

export function revert(reason: string): never {
  throw new Revert(reason, selectorOf('Error(string)') + abiCoder.encode(['string'], [reason]).slice(2));
}

/** The codes of Solidity's panics. */
export const FAILED_ASSERT = 0x01;
export const OUT_OF_BOUNDS = 0x32;

export function panic(code: number): never {
  throw new Revert(`Panic(${code})`, selectorOf('Panic(uint256)') + abiCoder.encode(['uint256'], [code]).slice(2));
}

/** Solidity's `require`. */
export function ensure(condition: unknown, reason: string): asserts condition {
  if (!condition) revert(reason);
}

/** As `ensure`, with a custom error that has no arguments. */
export function ensureOr(condition: unknown, customError: string): asserts condition {
  if (!condition) throw new Revert(customError, selectorOf(`${customError}()`));
}

export const bytesOf = (hex: string): Buffer => Buffer.from(hex.replace(/^0x/, ''), 'hex');
export const hexOf = (bytes: Uint8Array | string): string => `0x${Buffer.from(bytes).toString('hex')}`;
export const sha256 = (data: Uint8Array | string): string => `0x${createHash('sha256').update(data).digest('hex')}`;
export const ZERO_ID = `0x${'0'.repeat(64)}`;
