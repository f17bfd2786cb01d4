import { keccak256 } from 'ethers/crypto';
import { Transaction } from 'ethers/transaction';
import secp256k1 from 'secp256k1';
import { addressOfPoint, bytesOf } from './call';

/** Addresses are in lower case, quantities in hex. */
export interface SignedTransaction {
  hash: string;
  from: string;
  to: string;
  nonce: number;
  chainId: string;
  gas: string;
  gasPrice: string;
  value: string;
  input: string;
  v: string;
  r: string;
  s: string;
}

export const quantity = (value: number | bigint): string => `0x${value.toString(16)}`;

/** Throws unless the bytes are a signed legacy transaction. */
export function parseSignedTransaction(raw: string): SignedTransaction {
  const transaction = Transaction.from(raw);
  const { signature, type, to, nonce, chainId, gasLimit, gasPrice, value, data } = transaction;
  if (type !== 0 || !signature || !to) throw new Error('Only signed calls of type 0 (legacy) are supported');
  const { r, s, yParity, networkV, v } = signature;
  const compact = bytesOf(r + s.slice(2));
  // ethers would recover the sender too, at twenty times the cost.
  const point = secp256k1.ecdsaRecover(compact, yParity, bytesOf(transaction.unsignedHash), false);
  return {
    hash: keccak256(raw),
    from: addressOfPoint(Buffer.from(point).toString('hex')),
    to: to.toLowerCase(),
    nonce,
    chainId: quantity(chainId),
    gas: quantity(gasLimit),
    gasPrice: quantity(gasPrice ?? 0),
    value: quantity(value),
    input: data,
    v: quantity(networkV ?? v),
    r,
    s,
  };
}

/** There is no EVM to meter, so a call costs a flat sum and a share for each byte. */
export const gasOf = (data: string): number => 100_000 + (data.length / 2 - 1) * 16;
