import { createHash } from 'node:crypto';
import { AbiCoder } from 'ethers/abi';
import { keccak256 } from 'ethers/crypto';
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
    /** The custom error with which Core's contract refuses the same call. */
    readonly onCore?: Revert,
  ) {
    super(message);
  }
}

const selectorOf = (signature: string): string => id(signature).slice(0, 10);

/** A custom error's name, then its arguments. Those of EBSI's contracts are all strings. */
type CustomError = [name: string, ...args: string[]];

function errorData(...[name, ...args]: CustomError): string {
  const types = args.map(() => 'string');
  return selectorOf(`${name}(${types.join()})`) + abiCoder.encode(types, args).slice(2);
}

const customError = (...error: CustomError): Revert => new Revert(error[0], errorData(...error));

export function revert(reason: string, ...onCore: CustomError | []): never {
  const [name, ...args] = onCore;
  throw new Revert(reason, errorData('Error', reason), name === undefined ? undefined : customError(name, ...args));
}

/** The codes of Solidity's panics. */
export const FAILED_ASSERT = 0x01;
export const OUT_OF_BOUNDS = 0x32;

export function panic(code: number): never {
  throw new Revert(`Panic(${code})`, selectorOf('Panic(uint256)') + abiCoder.encode(['uint256'], [code]).slice(2));
}

/** Solidity's `require`, for a rule of the legacy contracts. `onCore` is its custom error, where Core has it too. */
export function ensure(condition: unknown, reason: string, ...onCore: CustomError | []): asserts condition {
  if (!condition) revert(reason, ...onCore);
}

/** As `ensure`, with a custom error. */
export function ensureOr(condition: unknown, ...error: CustomError): asserts condition {
  if (!condition) throw customError(...error);
}

export const bytesOf = (hex: string): Buffer => Buffer.from(hex.replace(/^0x/, ''), 'hex');
export const hexOf = (bytes: Uint8Array | string): string => `0x${Buffer.from(bytes).toString('hex')}`;
export const sha256 = (data: Uint8Array | string): string => `0x${createHash('sha256').update(data).digest('hex')}`;
export const ZERO_ADDRESS = `0x${'0'.repeat(40)}`;
export const ZERO_ID = `0x${'0'.repeat(64)}`;

/** The address of a secp256k1 point, given with or without its `04` prefix. */
export function addressOfPoint(publicKey: string): string {
  return `0x${keccak256(bytesOf(publicKey).subarray(-64)).slice(-40)}`;
}
