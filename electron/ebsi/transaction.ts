import { keccak256 } from 'ethers/crypto';
import { Transaction } from 'ethers/transaction';
import { TrustdeskError } from '@shared/errors/index';
import { isObject } from '@trust/json';
import { bytesOfHex } from '@trust/records';
import { readQuantity } from './receipt';

const FIELDS = ['from', 'to', 'data', 'value', 'nonce', 'chainId', 'gasLimit', 'gasPrice'] as const;

/** As a registry spelt it. It compares some fields as text when they come back, so they are never respelt. */
export type UnsignedTransaction = Record<(typeof FIELDS)[number], string>;

/** The parameter of `sendSignedTransaction`. */
export interface SignedTransaction {
  protocol: 'eth';
  unsignedTransaction: UnsignedTransaction;
  r: string;
  s: string;
  v: string;
  signedRawTransaction: string;
}

export interface DigestSigner {
  address: string;
  /** Low-S. */
  signDigest(digest: Uint8Array): Promise<{ r: string; s: string; yParity: number }>;
}

export const isAddress = (text: string): boolean => /^0x[\da-f]{40}$/i.test(text);
export const sameHex = (one: string, other: string): boolean => one.toLowerCase() === other.toLowerCase();

/** Keeps the eight fields and nothing else. Undefined if one is missing or malformed. */
export function readUnsigned(value: unknown): UnsignedTransaction | undefined {
  if (!isObject(value)) return undefined;
  if (!FIELDS.every((field) => typeof value[field] === 'string' && /^0x[\da-f]*$/i.test(value[field])))
    return undefined;
  const unsigned = Object.fromEntries(FIELDS.map((field) => [field, value[field]])) as UnsignedTransaction;
  const { from, to, data, ...quantities } = unsigned;
  const wellFormed = isAddress(from) && isAddress(to) && data.length % 2 === 0;
  return wellFormed && Object.values(quantities).every((text) => text.length > 2) ? unsigned : undefined;
}

export interface ExpectedCall {
  from: string;
  data: string;
  chainId: number;
  nonce: number;
  /** Absent until the registry's address is pinned. */
  to?: string;
  /** Set where the price of gas is the user's to approve. */
  paysForGas?: boolean;
}

export interface Difference {
  field: keyof UnsignedTransaction;
  message: string;
}

/** Every way in which a built transaction is not the one that was meant. */
export function differences(built: UnsignedTransaction, meant: ExpectedCall): Difference[] {
  const found: Difference[] = [];
  const differs = (field: Difference['field'], message: string): void => void found.push({ field, message });
  if (!sameHex(built.data, meant.data)) differs('data', 'its calldata is not the call that you approved');
  if (!sameHex(built.from, meant.from)) differs('from', `its sender is ${built.from}, not ${meant.from}`);
  if (meant.to && !sameHex(built.to, meant.to)) differs('to', `its contract is ${built.to}, not ${meant.to}`);
  if (readQuantity(built.chainId) !== meant.chainId) {
    differs('chainId', `its chain id is ${Number(built.chainId)}, not ${meant.chainId}`);
  }
  if (readQuantity(built.nonce) !== meant.nonce) {
    differs('nonce', `its nonce is ${Number(built.nonce)}, while the account's next is ${meant.nonce}`);
  }
  if (readQuantity(built.value) !== 0) differs('value', 'it transfers funds');
  if (!meant.paysForGas && readQuantity(built.gasPrice) !== 0)
    differs('gasPrice', "it pays for gas, which is free on EBSI's ledger");
  if (!readQuantity(built.gasLimit)) differs('gasLimit', 'its gas limit is unusable');
  return found;
}

/** Legacy with EIP-155, the only type that the registries take. */
export async function signTransaction(
  unsigned: UnsignedTransaction,
  signer: DigestSigner,
): Promise<{ hash: string; signed: SignedTransaction }> {
  const chainId = BigInt(unsigned.chainId);
  // Chain id 0 would leave out EIP-155, and make a signature that is valid on every chain.
  if (chainId === 0n) throw new TrustdeskError('TRANSACTION_ALTERED', 'The transaction names no chain.');
  const { to, data, value, gasLimit, gasPrice } = unsigned;
  const nonce = Number(unsigned.nonce);
  const quantities = { value, gasLimit, gasPrice, nonce, chainId };
  const transaction = Transaction.from({ type: 0, to: to.toLowerCase(), data, ...quantities });
  const { r, s, yParity } = await signer.signDigest(bytesOfHex(transaction.unsignedHash));
  transaction.signature = { r, s, yParity: yParity ? 1 : 0 };
  const v = `0x${(chainId * 2n + 35n + BigInt(yParity)).toString(16)}`;
  const raw = transaction.serialized;
  return {
    hash: keccak256(raw),
    signed: { protocol: 'eth', unsignedTransaction: unsigned, r, s, v, signedRawTransaction: raw },
  };
}
